namespace Containerize.Core.Files;

internal enum EntryKind
{
    File,
    Directory,
    Symlink,
}

/// <summary>A file, folder or symbolic link on its way into an image. What is left null follows the defaults.</summary>
internal sealed record FileEntry(string Path, EntryKind Kind)
{
    /// <summary>One second, because some programs read a time of zero as "missing".</summary>
    public static readonly DateTimeOffset FixedTime = DateTimeOffset.UnixEpoch.AddSeconds(1);

    public FileContent? Content { get; init; }

    /// <summary>The size when the file was found. It guides layering and is never trusted for content.</summary>
    public long Size { get; init; }

    public string? LinkTarget { get; init; }

    /// <summary>By default 0755 for folders, native programs and scripts, and 0644 for other files.</summary>
    public int? Mode { get; init; }

    /// <summary><c>user[:group]</c>, as numbers or as names that the base knows. By default root.</summary>
    public string? Owner { get; init; }

    public DateTimeOffset Time { get; init; } = FixedTime;

    public string Name => ImagePath.Name(Path);

    public static FileEntry File(string path, FileContent content, long size) =>
        new(path, EntryKind.File) { Content = content, Size = size };

    public static FileEntry Generated(string path, string text) => Generated(path, new MemoryContent(text).Bytes);

    public static FileEntry Generated(string path, byte[] bytes) => File(path, new MemoryContent(bytes), bytes.Length);

    public static FileEntry Directory(string path) => new(path, EntryKind.Directory);

    public static FileEntry Symlink(string path, string target) => new(path, EntryKind.Symlink) { LinkTarget = target };

    public FileEntry Under(string folder) => this with { Path = ImagePath.Join(folder, Path) };
}
