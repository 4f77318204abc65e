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
        var words = new List<StringBuilder>();
        var inWord = false;
        char? quote = null;
        needsShell = false;
        for (var at = 0; at < line.Length; at++)
        {
            var character = line[at];
            needsShell |= IsSpecial(character, quote, startsWord: !inWord);
            if (quote is null && char.IsWhiteSpace(character))
            {
                inWord = false;
                continue;
            }

            if (!inWord)
            {
                words.Add(new());
                inWord = true;
            }

            if (character == quote)
            {
                quote = null;
            }
            else if (quote is null && character is '"' or '\'')
            {
                quote = character;
            }
            else if (character == '\\' && at + 1 < line.Length && CanBeEscaped(line[at + 1], quote))
            {
                at++;
                words[^1].Append(line[at]);
            }
            else
            {
                words[^1].Append(character);
            }
        }

        return quote is null ? words.ConvertAll(word => word.ToString()) : null;
    }

    /// <summary>Whether a shell would act on the character rather than pass it on.</summary>
    private static bool IsSpecial(char character, char? quote, bool startsWord) =>
        quote switch
        {
            null => "\n|&;<>()$`*?[".Contains(character) || (startsWord && character is '~' or '#'),
            '"' => character is '$' or '`',
            _ => false,
        };

    private static bool CanBeEscaped(char character, char? quote) => quote is null || (quote == '"' && "\"\\$`".Contains(character));
}
