namespace Containerize.Core.Machine;

/// <summary>A path with no link in it, as a program sees its working directory. On macOS even /tmp and /var are links.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>Parts that do not exist stay as they are.</summary>
    public static string Of(string path)
    {
        var linksLeft = MostLinks;
        return Resolve(Path.GetFullPath(path), ref linksLeft);
    }

    /// <summary>Parents come first, because a '..' in a link's target starts at the folder that the link really is in.</summary>
    private static string Resolve(string path, ref int linksLeft)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var folder = Resolve(parent, ref linksLeft);
        var candidate = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));
        if (new FileInfo(candidate).LinkTarget is not { } target || linksLeft == 0)
        {
            return candidate;
        }

        linksLeft--;
        return Resolve(Path.Combine(folder, target), ref linksLeft);
    }
}
