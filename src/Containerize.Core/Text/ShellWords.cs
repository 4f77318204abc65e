using System.Text;

namespace Containerize.Core.Text;

/// <summary>Words as a POSIX shell reads them.</summary>
internal static class ShellWords
{
    /// <summary>One word that stays text, whatever it holds.</summary>
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>The words of a line that needs no shell; null if it has a pipe, a variable, a wildcard or the like.</summary>
    public static List<string>? TrySplitSimple(string line) => Split(line, out var needsShell) is { } words && !needsShell ? words : null;

    /// <summary>Removes quotes and backslashes, and expands nothing. Null if a quote is not closed.</summary>
    public static List<string>? Split(string line, out bool needsShell)
    {
        var words = new List<string>();
        StringBuilder? word = null;
        char? quote = null;
        needsShell = false;
        for (var at = 0; at < line.Length; at++)
        {
            var character = line[at];
            if (quote is null && char.IsWhiteSpace(character))
            {
                needsShell |= character == '\n';
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }

            needsShell |= quote is null
                ? "|&;<>()$`*?[".Contains(character) || (word is null && character is '~' or '#')
                : quote == '"' && character is '$' or '`';
            word ??= new();
            if (character == quote || (quote is null && character is '"' or '\''))
            {
                quote = quote is null ? character : null;
            }
            else
            {
                var escapes =
                    character == '\\' && at + 1 < line.Length && (quote is null || (quote == '"' && "\"\\$`".Contains(line[at + 1])));
                word.Append(escapes ? line[++at] : character);
            }
        }

        words.AddRange(word is null ? [] : [word.ToString()]);
        return quote is null ? words : null;
    }
}
