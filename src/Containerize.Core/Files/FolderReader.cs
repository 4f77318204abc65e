using System.IO.Enumeration;
using Containerize.Core.Machine;

namespace Containerize.Core.Files;

/// <summary>A folder on disk, read as far as it is asked about.</summary>
/// <param name="hidden">Paths to treat as absent.</param>
internal sealed class FolderReader(string root, IReadOnlySet<string>? hidden = null) : FileTree
{
    public const int MaxEntries = 2_000_000;

    // The defaults skip hidden files, which on Unix means every dot file, and pass over folders that cannot be read.
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    public override FileEntry? Find(string path) =>
        IsImpossible(path)
            ? null
            : new FileInfo(Path.Join(root, path[1..])) switch
            {
                { LinkTarget: { } target } => Link(path, target),
                { Exists: true } file => FileAt(path, file.FullName, file.Length),
                var other => Directory.Exists(other.FullName) ? FileEntry.Directory(path) : null,
            };

    public override IEnumerable<FileEntry> List(string folder) =>
        !Directory.Exists(Path.Join(root, folder[1..]))
            ? []
            : new FileSystemEnumerable<FileEntry>(
                Path.Join(root, folder[1..]),
                (ref entry) =>
                {
                    var path = ImagePath.Join(folder, entry.FileName.ToString());
                    return entry.Attributes.HasFlag(FileAttributes.ReparsePoint) && entry.ToFileSystemInfo().LinkTarget is { } target
                            ? Link(path, target)
                        : entry.IsDirectory ? FileEntry.Directory(path)
                        : FileAt(path, entry.ToFullPath(), entry.Length);
                },
                Everything
            ).Where(entry => !IsHidden(entry) && !DesktopFiles.IsViewCache(entry.Name));

    public override string ToString() => root;

    /// <summary>No name on Windows has these. There a backslash could lead out of the folder, and a colon into a hidden stream.</summary>
    private static bool IsImpossible(string path) => OperatingSystem.IsWindows() && path.AsSpan().ContainsAny('\\', ':');

    /// <summary>A folder that exists only to hold something hidden is hidden too, as is a file that a build is writing.</summary>
    private bool IsHidden(FileEntry entry) =>
        PartialFile.IsPartial(entry.Path)
        || (
            hidden is not null
            && (
                hidden.Contains(entry.Path)
                || (
                    entry.Kind == EntryKind.Directory && hidden.Any(path => ImagePath.IsWithin(path, entry.Path)) && !List(entry.Path).Any()
                )
            )
        );

    /// <summary>
    /// Pipes, sockets and devices have no length either, and opening one could block for ever. A name that is not UTF-8
    /// also shows no length, and must fail when it is opened rather than become an empty file. Windows has neither, and the
    /// length that its folders list can be out of date.
    /// </summary>
    private static FileEntry FileAt(string path, string source, long length)
    {
        var staysClosed = length == 0 && !path.Contains('\uFFFD') && !OperatingSystem.IsWindows();
        return FileEntry.File(path, staysClosed ? new MemoryContent("") { Name = source } : new DiskContent(source), length);
    }

    /// <summary>An absolute link to something in the folder, as Windows' junctions are, becomes a relative one.</summary>
    private FileEntry Link(string path, string target)
    {
        var isInside =
            Path.IsPathFullyQualified(target)
            && Path.GetRelativePath(root, target) is var below
            && !Path.IsPathRooted(below)
            && below.Split('/', '\\')[0] != "..";
        var folder = Path.Join(root, ImagePath.Parent(path)[1..]);
        var relative = isInside ? Path.GetRelativePath(folder, Path.TrimEndingDirectorySeparator(target)) : target;
        return FileEntry.Symlink(path, relative.Replace(Path.DirectorySeparatorChar, '/'));
    }
}
