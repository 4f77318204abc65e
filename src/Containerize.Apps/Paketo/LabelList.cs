using System.Text;

namespace Containerize.Apps.Paketo;

/// <summary>BP_IMAGE_LABELS: <c>key=value</c> pairs between spaces. Either may be quoted, and a backslash escapes only a quote.</summary>
internal static class LabelList
{
    public static List<KeyValuePair<string, string>> Parse(string text)
    {
        var (labels, at) = (new List<KeyValuePair<string, string>>(), 0);
        ContainerizeException Bad(string problem) => new(Codes.InvalidSetting, $"BP_IMAGE_LABELS has {problem} at character {at + 1}. Write key=value pairs between spaces.");

        string Read(Func<char, bool> ends)
        {
            var (word, quote) = (new StringBuilder(), at < text.Length && text[at] is '"' or '\'' ? text[at++] : (char?)null);
            for (; at < text.Length && (quote is null ? !ends(text[at]) : text[at] != quote); at++)
            {
                word.Append(text[at] == '\\' && at + 1 < text.Length && text[at + 1] is '"' or '\'' ? text[++at] : text[at]);
            }

            return quote is null ? word.ToString()
                : at++ == text.Length ? throw Bad("a quote that is not closed")
                : at == text.Length || ends(text[at]) ? word.ToString()
                : throw Bad("text right after a closing quote");
        }

        while (at < text.Length)
        {
            if (char.IsWhiteSpace(text[at]))
            {
                at++;
                continue;
            }

            var key = Read(next => next == '=' || char.IsWhiteSpace(next));
            if (key.Length == 0 || key.Contains('=') || at == text.Length || text[at++] != '=')
            {
                throw Bad("a key that is empty, holds '=' or has no value");
            }

            labels.Add(new(key, Read(char.IsWhiteSpace)));
        }

        return labels;
    }
}
