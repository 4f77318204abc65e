using System.Text;
using System.Text.RegularExpressions;

namespace Containerize.Core.Files;

/// <summary>
/// A pattern for paths that start with a slash: <c>*</c>, <c>?</c> and <c>[a-z]</c> within a name, and <c>**</c> across
/// folders. One dialect serves settings and ignore files, which the globbing libraries each cover only in part.
/// </summary>
internal sealed class Glob
{
    public const int MaxLength = 1000;
    private readonly Regex _regex;

    public Glob(string pattern, bool ignoreCase = false)
    {
        try
        {
            // No backtracking, so that no pattern can take exponential time.
            _regex = pattern.Length <= MaxLength
                ? new($@"\A{Translate("/" + pattern.Trim('/'))}\z", RegexOptions.NonBacktracking | RegexOptions.Singleline | RegexOptions.CultureInvariant
                    | (ignoreCase ? RegexOptions.IgnoreCase : RegexOptions.None))
                : throw new NotSupportedException();
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting, $"'{Wording.Excerpt(pattern)}' is not a valid pattern, or is longer than {MaxLength} characters. Check its brackets.");
        }
    }

    public static bool HasWildcard(string text) => text.AsSpan().ContainsAny('*', '?');

    /// <summary>A pattern for exactly this text.</summary>
    public static string Escape(string text) => string.Concat(text.Select(c => c is '*' or '?' or '[' or '\\' ? $"\\{c}" : $"{c}"));

    public bool Matches(string path) => _regex.IsMatch(path);

    /// <summary>Whether it matches the path or one of the folders above it.</summary>
    public bool Covers(string path) => path != ImagePath.Root && (Matches(path) || Covers(ImagePath.Parent(path)));

    private static string Translate(string pattern)
    {
        var regex = new StringBuilder();
        for (var rest = pattern.AsSpan(); !rest.IsEmpty;)
        {
            var (piece, length) = rest switch
            {
                ['/', '*', '*', '/', ..] => ("(?:/.*)?", 3),
                ['*', '*', ..] => (".*", 2),
                ['*', ..] => ("[^/]*", 1),
                ['?', ..] => ("[^/]", 1),
                ['\\', var escaped, ..] => (Regex.Escape(escaped.ToString()), 2),
                ['[', _, ..] when rest[2..].IndexOf(']') is >= 0 and var end => (CharacterClass(rest[1..(end + 2)].ToString()), end + 3),
                _ => (Regex.Escape(rest[0].ToString()), 1),
            };
            regex.Append(piece);
            rest = rest[length..];
        }

        return regex.ToString();
    }

    private static string CharacterClass(string members) =>
        $"[{(members[0] is '!' or '^' ? "^/" : "")}{string.Concat(members.TrimStart('!', '^').Select(c => c is '[' or ']' or '\\' ? $"\\{c}" : $"{c}"))}]";
}
