using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Planning;

/// <summary>Reads a folder that is going into an image.</summary>
internal static class SourceFolder
{
    /// <summary>Leaves out what this build itself writes there, or each image would hold the one before it.</summary>
    public static FileTree Tree(string folder, SettingValues settings)
    {
        var own = new[] { Known.ArchiveOutputPath, Known.LayoutOutputPath, Known.ResultFile, Known.CacheDirectory, Known.OutputFolder }
            .Select(settings.Path)
            .OfType<string>()
            .SelectMany(path => new[] { path, $"{path}.cdx.json" })
            .Concat(settings.Words(Known.HiddenPath))
            .Concat(PublishedCopies(folder, settings))
            .Select(path => ImagePath.TryResolve(ImagePath.Root, Path.GetRelativePath(folder, path).Replace('\\', '/')))
            .OfType<string>();

        // The disks of Windows and macOS find a file under another spelling than the one that they list.
        var spelling = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        return new FolderReader(folder, own.ToHashSet(spelling));
    }

    /// <summary>A web project publishes every .json and .config file in it, those of its bindings too.</summary>
    private static IEnumerable<string> PublishedCopies(string folder, SettingValues settings) =>
        folder != settings.Path(Known.PublishFolder)
            ? []
            : settings.Words(Known.HiddenPath).Select(hidden => Path.Combine(folder, Path.GetRelativePath(settings.Folder, hidden)));

    public static List<FileEntry> Read(string folder, SettingValues settings) => Tree(folder, settings).Read();

    /// <summary>One file by its own name, so a link is followed.</summary>
    public static FileEntry OneFile(string source, string target) =>
        (File.ResolveLinkTarget(source, returnFinalTarget: true) ?? new FileInfo(source)) switch
        {
            FileInfo { Exists: true } file => FileEntry.File(
                target,
                file.Length == 0 ? new MemoryContent("") { Name = source } : new DiskContent(file.FullName),
                file.Length
            ),
            _ => throw new ContainerizeException(Codes.MissingSource, $"'{source}' is a link to nothing. Correct or remove it."),
        };

    public static bool LeavesRoot(FileEntry entry) =>
        entry.LinkTarget is { } target && (Path.IsPathRooted(target) || ImagePath.TryResolve(ImagePath.Parent(entry.Path), target) is null);

    /// <summary>Replaces links that point out of the folder, and so would dangle in the image, by what they point to.</summary>
    public static IEnumerable<FileEntry> FollowOuterLinks(IEnumerable<FileEntry> entries, string folder, int depth = 0) =>
        entries.SelectMany(entry =>
        {
            var path = Path.Join(folder, entry.Path[1..]);
            return !LeavesRoot(entry) || depth > 8
                ? [entry]
                : File.ResolveLinkTarget(path, returnFinalTarget: true) switch
                {
                    { FullName: var target } when Directory.Exists(target) => FollowOuterLinks(
                            new FolderReader(target).Read(),
                            target,
                            depth + 1
                        )
                        .Select(inner => inner.Under(entry.Path)),
                    { Exists: true } => [OneFile(path, entry.Path)],
                    _ => [entry],
                };
        });
}
