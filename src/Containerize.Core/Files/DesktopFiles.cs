namespace Containerize.Core.Files;

/// <summary>Files that macOS and Windows put beside the user's own.</summary>
internal static class DesktopFiles
{
    /// <summary>Merely looking at a folder writes these, and that must not change a digest.</summary>
    public static bool IsViewCache(string name) => name is ".DS_Store" or "Thumbs.db";

    /// <summary>What the zip and tar of macOS add to an archive, beside the folder that was packed.</summary>
    public static bool IsArchiveNote(string name) =>
        name == "__MACOSX" || name.StartsWith("._", StringComparison.Ordinal) || IsViewCache(name);
}
