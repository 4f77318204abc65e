using Containerize.Apps.Planning;
using Containerize.Core.Files;

namespace Containerize.Apps.Host;

/// <summary>This machine's files as entries of an image.</summary>
internal static class HostFiles
{
    public static string RealPath(string path) => File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;

    /// <summary>Nothing for a folder that this machine lacks.</summary>
    public static IEnumerable<FileEntry> Folder(string source, string target, Func<FileEntry, bool>? include = null) =>
        Directory.Exists(source)
            ? SourceFolder.FollowOuterLinks(new FolderReader(source).Read(include: include), source).Select(entry => entry.Under(target))
            : [];
}
