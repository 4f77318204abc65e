namespace Containerize.Core.Machine;

/// <summary>Windows runs a .cmd or .bat file through cmd.exe, which reads arguments by other rules than programs do.</summary>
internal static class BatchFile
{
    public static string Interpreter => Path.Combine(Environment.SystemDirectory, "cmd.exe");

    public static bool Is(string path) => Path.GetExtension(path).ToLowerInvariant() is ".cmd" or ".bat";

    /// <summary>The interpreter's arguments. Null if a word holds what even quotation marks do not keep from being interpreted.</summary>
    public static string? CommandLine(string path, IEnumerable<string> arguments)
    {
        List<string> words = [path, .. arguments];
        if (words.Exists(word => word.AsSpan().ContainsAny("\"%\r\n")))
        {
            return null;
        }

        // /d leaves out the user's start-up commands, /v:off keeps '!' as text, and /s removes only the outer quotation marks.
        return $"/d /v:off /s /c \"{string.Join(' ', words.Select(Quote))}\"";
    }

    /// <summary>A plain word stays bare, because scripts compare %1 with it.</summary>
    private static string Quote(string word)
    {
        if (word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || @"-_.:\".Contains(c)))
        {
            return word;
        }

        // The program behind the script would take a last backslash for an escape of the quotation mark.
        var lastBackslashes = word[word.TrimEnd('\\').Length..];
        return $"\"{word}{lastBackslashes}\"";
    }
}
