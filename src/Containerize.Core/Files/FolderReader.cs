using System.IO.Enumeration;

namespace Containerize.Core.Files;

/// <summary>Lists a folder on disk as entries whose paths start at that folder.</summary>
internal static class FolderReader
{
    public const int MaxEntries = 2_000_000;

    // The defaults skip hidden files, which on Unix means every dot file, and pass over folders that cannot be read.
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    /// <summary>
    /// Files, links (never followed) and empty folders, in no order. <paramref name="include"/> can leave out an entry,
    /// and with a folder everything in it.
    /// </summary>
    public static List<FileEntry> Read(string folder, Func<FileEntry, bool>? include = null)
    {
        var found = new List<FileEntry>();
        var pending = new Stack<string>([ImagePath.Root]);
        while (pending.TryPop(out var current))
        {
            var isEmpty = true;
            foreach (var entry in List(folder, current))
            {
                isEmpty = false;
                if (include?.Invoke(entry) == false)
                {
                    continue;
                }

                if (entry.Kind == EntryKind.Directory)
                {
                    pending.Push(entry.Path);
                }
                else
                {
                    found.Add(entry);
                }
            }

            if (isEmpty && current != ImagePath.Root)
            {
                found.Add(FileEntry.Directory(current));
            }

            if (found.Count > MaxEntries)
            {
                throw new ContainerizeException(Codes.TooLarge, $"'{folder}' holds more than {MaxEntries} files. Check that it is the right folder.");
            }
        }

        return found;
    }

    private static FileSystemEnumerable<FileEntry> List(string root, string folder) => new(
        Path.Join(root, folder[1..]),
        (ref entry) =>
        {
            var path = ImagePath.Join(folder, entry.FileName.ToString());
            if (entry.Attributes.HasFlag(FileAttributes.ReparsePoint) && entry.ToFileSystemInfo().LinkTarget is { } target)
            {
                return FileEntry.Symlink(path, target.Replace(Path.DirectorySeparatorChar, '/'));
            }

            // Pipes, sockets and devices have no length either, and opening one could block for ever.
            return entry.IsDirectory ? FileEntry.Directory(path)
                : FileEntry.File(path, entry.Length == 0 ? MemoryContent.Empty : new DiskContent(entry.ToFullPath()), entry.Length);
        },
        Everything);
}
