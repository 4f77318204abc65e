using Containerize.Core.Files;

namespace Containerize.Core.Archives;

/// <summary>Collects an archive's entries, and refuses one that leaves its root or expands without bounds.</summary>
internal sealed class ArchiveEntries(string archive, long packedSize)
{
    public const long MaxBytes = 64L << 30;

    /// <summary>Past this size an archive may be at most <see cref="MaxRatio"/> times larger unpacked than packed.</summary>
    public const long AlwaysAllowedBytes = 1L << 30;
    public const int MaxRatio = 100;

    private readonly Dictionary<string, FileEntry> _entries = [];
    private long _bytes;
    private int _count;

    /// <summary>Called with each entry's stated size, before any of it is unpacked.</summary>
    public void Count(long size)
    {
        var limit = Math.Clamp(packedSize * MaxRatio, AlwaysAllowedBytes, MaxBytes);
        if (size < 0 || size > limit - _bytes || _count >= FolderReader.MaxEntries)
        {
            throw new ContainerizeException(
                Codes.TooLarge,
                $"'{archive}' expands past the limit of {Wording.Size(limit)} or {FolderReader.MaxEntries} entries. "
                    + "If it is genuine, unpack it and give the folder."
            );
        }

        _bytes += size;
        _count++;
    }

    public void AddFile(string name, int? mode, SliceContent content) =>
        Add(FileEntry.File(PathOf(name), content, content.Length) with { Mode = mode });

    public void AddDirectory(string name, int? mode) => Add(FileEntry.Directory(PathOf(name)) with { Mode = mode });

    public void AddSymlink(string name, string target)
    {
        if (target.Length is 0 or > ImagePath.MaxLength || target.Contains('\0'))
        {
            throw new ContainerizeException(
                Codes.InvalidPath,
                $"The link '{Wording.Excerpt(name)}' of '{archive}' has no valid target. Pack the archive again without it."
            );
        }

        Add(FileEntry.Symlink(PathOf(name), target));
    }

    public void AddCopy(string name, string original)
    {
        if (!_entries.TryGetValue(PathOf(original), out var entry))
        {
            throw new InvalidDataException($"the hard link '{name}' has no original");
        }

        Add(entry with { Path = PathOf(name) });
    }

    /// <summary>Of two entries with one name the later wins, as it does when unpacking.</summary>
    public List<FileEntry> ToList() => [.. _entries.Values.Where(entry => entry.Path != ImagePath.Root)];

    private void Add(FileEntry entry) => _entries[entry.Path] = entry;

    private string PathOf(string name)
    {
        var isAbsolute = name is ['/', _, ..] or [_, ':', '/', ..];
        if (isAbsolute || name.Length > ImagePath.MaxLength || name.Contains('\0') || name.Split('/').Contains(".."))
        {
            throw new ContainerizeException(
                Codes.InvalidPath,
                $"The entry '{Wording.Excerpt(name)}' of '{archive}' leaves the archive's root. Pack it again without."
            );
        }

        return ImagePath.Resolve(ImagePath.Root, name);
    }
}
