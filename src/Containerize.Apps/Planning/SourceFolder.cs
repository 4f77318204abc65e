using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Planning;

/// <summary>Reads a folder that is going into an image.</summary>
internal static class SourceFolder
{
    /// <summary>Links to folders can form a circle.</summary>
    private const int MostLinkDepth = 8;

    private static readonly Property[] WrittenPaths =
        [Known.ArchiveOutputPath, Known.LayoutOutputPath, Known.ResultFile, Known.CacheDirectory, Known.OutputFolder];

    /// <summary>Leaves out what this build itself writes there, or each image would hold the one before it.</summary>
    public static FileTree Tree(string folder, SettingValues settings)
    {
        var own = WrittenPaths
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
    public static FileEntry OneFile(string source, string target)
    {
        var resolved = File.ResolveLinkTarget(source, returnFinalTarget: true) ?? new FileInfo(source);
        if (resolved is not FileInfo { Exists: true } file)
        {
            throw new ContainerizeException(Codes.MissingSource, $"'{source}' is a link to nothing. Correct or remove it.");
        }

        FileContent content = file.Length == 0 ? new MemoryContent("") { Name = source } : new DiskContent(file.FullName);
        return FileEntry.File(target, content, file.Length);
    }

    public static bool LeavesRoot(FileEntry entry) =>
        entry.LinkTarget is { } target && (Path.IsPathRooted(target) || ImagePath.TryResolve(ImagePath.Parent(entry.Path), target) is null);

    /// <summary>Replaces links that point out of the folder, and so would dangle in the image, by what they point to.</summary>
    public static IEnumerable<FileEntry> FollowOuterLinks(IEnumerable<FileEntry> entries, string folder, int depth = 0) =>
        entries.SelectMany(entry => LeavesRoot(entry) && depth <= MostLinkDepth ? Follow(entry, folder, depth) : [entry]);

    private static IEnumerable<FileEntry> Follow(FileEntry link, string folder, int depth)
    {
        var path = Path.Join(folder, link.Path[1..]);
        var target = File.ResolveLinkTarget(path, returnFinalTarget: true);
        if (target is not null && Directory.Exists(target.FullName))
        {
            var entries = new FolderReader(target.FullName).Read();
            return FollowOuterLinks(entries, target.FullName, depth + 1).Select(entry => entry.Under(link.Path));
        }

        return target is { Exists: true } ? [OneFile(path, link.Path)] : [link];
    }
}
