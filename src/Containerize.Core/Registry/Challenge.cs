using System.Text;

namespace Containerize.Core.Registry;

/// <summary>A WWW-Authenticate challenge. Its scope is ignored: several registries send a useless one.</summary>
internal sealed record Challenge(bool IsBearer, string? Realm = null, string? Service = null)
{
    /// <summary>The Bearer challenge among the headers, else the Basic one, else null.</summary>
    public static Challenge? Parse(IEnumerable<string> headers)
    {
        var challenges = new List<(string Scheme, Dictionary<string, string> Parameters)>();
        foreach (var header in headers)
        {
            for (var at = 0; SkipSeparators(header, ref at);)
            {
                var word = ReadUntil(header, ref at, " \t,=");
                while (at < header.Length && header[at] is ' ' or '\t')
                {
                    at++;
                }

                if (at < header.Length && header[at] == '=')
                {
                    var value = ReadValue(header, ref at);
                    challenges.LastOrDefault().Parameters?.TryAdd(word, value);
                }
                else
                {
                    challenges.Add((word.ToUpperInvariant(), new(StringComparer.OrdinalIgnoreCase)));
                }
            }
        }

        return challenges.Find(challenge => challenge.Scheme == "BEARER").Parameters is { } bearer
                ? new(true, bearer.GetValueOrDefault("realm"), bearer.GetValueOrDefault("service"))
            : challenges.Exists(challenge => challenge.Scheme == "BASIC") ? new(false)
            : null;
    }

    private static bool SkipSeparators(string text, ref int at)
    {
        while (at < text.Length && text[at] is ' ' or '\t' or ',')
        {
            at++;
        }

        return at < text.Length;
    }

    private static string ReadUntil(string text, ref int at, string stops)
    {
        var length = text.AsSpan(at).IndexOfAny(stops) is >= 0 and var found ? found : text.Length - at;
        at += length;
        return text.Substring(at - length, length);
    }

    private static string ReadValue(string text, ref int at)
    {
        do
        {
            at++;
        } while (at < text.Length && text[at] is ' ' or '\t');

        if (at == text.Length || text[at] != '"')
        {
            return ReadUntil(text, ref at, " \t,");
        }

        var value = new StringBuilder();
        for (at++; at < text.Length && text[at] != '"'; at++)
        {
            value.Append(text[at] == '\\' && at + 1 < text.Length ? text[++at] : text[at]);
        }

        at++;
        return value.ToString();
    }
}
