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

    public override FileEntry? Find(string path)
    {
        if (IsImpossible(path))
        {
            return null;
        }

        var file = new FileInfo(OnDisk(path));
        if (file.LinkTarget is { } target)
        {
            return Link(path, target);
        }

        if (file.Exists)
        {
            return FileAt(path, file.FullName, file.Length);
        }

        return Directory.Exists(file.FullName) ? FileEntry.Directory(path) : null;
    }

    public override IEnumerable<FileEntry> List(string folder)
    {
        var directory = OnDisk(folder);
        if (!Directory.Exists(directory))
        {
            return [];
        }

        var entries = new FileSystemEnumerable<FileEntry>(directory, (ref entry) => Describe(folder, ref entry), Everything);
        return entries.Where(entry => !IsHidden(entry) && !DesktopFiles.IsViewCache(entry.Name));
    }

    public override string ToString() => root;

    private string OnDisk(string path) => Path.Join(root, path[1..]);

    private FileEntry Describe(string folder, ref FileSystemEntry entry)
    {
        var path = ImagePath.Join(folder, entry.FileName.ToString());
        if (entry.Attributes.HasFlag(FileAttributes.ReparsePoint) && entry.ToFileSystemInfo().LinkTarget is { } target)
        {
            return Link(path, target);
        }

        return entry.IsDirectory ? FileEntry.Directory(path) : FileAt(path, entry.ToFullPath(), entry.Length);
    }

    /// <summary>No name on Windows has these. There a backslash could lead out of the folder, and a colon into a hidden stream.</summary>
    private static bool IsImpossible(string path) => OperatingSystem.IsWindows() && path.AsSpan().ContainsAny('\\', ':');

    /// <summary>A folder that exists only to hold something hidden is hidden too, as is a file that a build is writing.</summary>
    private bool IsHidden(FileEntry entry)
    {
        if (PartialFile.IsPartial(entry.Path) || hidden?.Contains(entry.Path) == true)
        {
            return true;
        }

        var holdsHidden = entry.Kind == EntryKind.Directory && hidden?.Any(path => ImagePath.IsWithin(path, entry.Path)) == true;
        return holdsHidden && !List(entry.Path).Any();
    }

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
        if (Path.IsPathFullyQualified(target) && IsInside(target))
        {
            target = Path.GetRelativePath(OnDisk(ImagePath.Parent(path)), Path.TrimEndingDirectorySeparator(target));
        }

        return FileEntry.Symlink(path, target.Replace(Path.DirectorySeparatorChar, '/'));
    }

    private bool IsInside(string fullPath)
    {
        var below = Path.GetRelativePath(root, fullPath);
        return !Path.IsPathRooted(below) && below.Split('/', '\\')[0] != "..";
    }
}
