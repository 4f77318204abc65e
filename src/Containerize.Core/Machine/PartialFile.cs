namespace Containerize.Core.Machine;

/// <summary>A file that appears whole, by rename, or not at all.</summary>
internal sealed class PartialFile : IDisposable
{
    private const string Prefix = ".containerize-";
    private const string Suffix = ".partial";
    private readonly string _path;

    /// <summary>Starts a file in <paramref name="folder"/>, which must be on the same volume as its final place.</summary>
    public PartialFile(string folder)
    {
        Directory.CreateDirectory(folder);
        _path = Path.Combine(folder, Prefix + Path.GetRandomFileName() + Suffix);
        Stream = new FileStream(_path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
    }

    /// <summary>Open until the caller disposes of it or of this, also after <see cref="MoveTo"/>.</summary>
    public FileStream Stream { get; }

    /// <summary>Writes a file for the user. Whatever was at <paramref name="path"/> survives a failure.</summary>
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        try
        {
            var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            RemoveAbandoned(folder);
            using var file = new PartialFile(folder);
            await write(file.Stream);
            file.MoveTo(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, failure);
        }
    }

    public static Task WriteAsync(string path, byte[] content, CancellationToken cancellation) =>
        WriteAsync(path, stream => stream.WriteAsync(content, cancellation).AsTask());

    /// <summary>Fails now, before any work is done or any tag has moved, if <paramref name="path"/> cannot be written.</summary>
    public static void EnsureWritable(string path)
    {
        try
        {
            using var probe = Directory.Exists(path)
                ? throw new IOException("It is a folder.")
                : new PartialFile(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, failure);
        }
    }

    public static bool IsPartial(string path) => path.EndsWith(Suffix, StringComparison.Ordinal) && Path.GetFileName(path).StartsWith(Prefix, StringComparison.Ordinal);

    public static ContainerizeException CannotWrite(string path, Exception cause) => new(
        Codes.CannotWrite, $"Cannot write '{path}': {cause.Message.TrimEnd('.')}. Check its folder's permissions and free space, or choose another path.", cause);

    /// <summary>Deletes what killed builds left behind. A live build holds a lock on its file.</summary>
    public static void RemoveAbandoned(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (var file in new DirectoryInfo(folder).EnumerateFiles($"{Prefix}*{Suffix}"))
        {
            try
            {
                // An empty file may not be locked yet, and locks are not taken on network drives: there, only age tells.
                var lockTells = file.Length > 0 && new DriveInfo(folder).DriveType != DriveType.Network;
                if (lockTells || DateTime.UtcNow - file.LastWriteTimeUtc > TimeSpan.FromHours(1))
                {
                    File.OpenHandle(file.FullName, FileMode.Open, FileAccess.Read, FileShare.None, FileOptions.DeleteOnClose).Dispose();
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
            {
                // In use, already gone or someone else's.
            }
        }
    }

    public void MoveTo(string path) => File.Move(_path, path, overwrite: true);

    public void Dispose()
    {
        Stream.Dispose();
        File.Delete(_path);
    }
}
