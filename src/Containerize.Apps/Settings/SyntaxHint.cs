namespace Containerize.Apps.Settings;

/// <summary>What pasting leaves in a file that will not parse. It is hard to see, and parsers often blame another line.</summary>
internal static class SyntaxHint
{
    /// <summary>A sentence that says what to do.</summary>
    public static string For(string text, bool allowsTabs)
    {
        foreach (var (index, line) in text.Split('\n').Index())
        {
            var suspect = line switch
            {
                ['`', '`', '`', ..] => "a Markdown fence",
                _ when !allowsTabs && line.TrimStart(' ').StartsWith('\t') => "a tab in its indentation",
                _ when line.Contains('\u00A0') => "a no-break space",
                _ => null,
            };
            if (suspect is not null)
            {
                return $"Line {index + 1} has {suspect}. Correct the file.";
            }
        }

        return "Correct the file.";
    }
}
