namespace Containerize.Core.Machine;

/// <summary>A file that appears whole, by rename, or not at all.</summary>
internal sealed class PartialFile : IDisposable
{
    private const string Prefix = ".containerize-";
    private const string Suffix = ".partial";
    private const int MostReplaceRetries = 20;
    private static readonly TimeSpan ReplaceRetryDelay = TimeSpan.FromMilliseconds(100);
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
            await file.ReplaceAsync(path);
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
            if (Directory.Exists(path))
            {
                throw new IOException("It is a folder.");
            }

            using var probe = new PartialFile(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, failure);
        }
    }

    public static bool IsPartial(string path) =>
        path.EndsWith(Suffix, StringComparison.Ordinal) && Path.GetFileName(path).StartsWith(Prefix, StringComparison.Ordinal);

    public static ContainerizeException CannotWrite(string path, Exception cause) =>
        new(
            Codes.CannotWrite,
            $"Cannot write '{path}': {cause.Message.TrimEnd('.')}. Check its folder's permissions and free space, or choose another path.",
            cause
        );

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
                var lockTells = file.Length > 0 && !IsOnNetwork(folder);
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

    /// <summary>DriveInfo throws for a Windows share that has no drive letter.</summary>
    private static bool IsOnNetwork(string folder) =>
        folder.StartsWith(@"\\", StringComparison.Ordinal) || new DriveInfo(folder).DriveType == DriveType.Network;

    /// <summary>
    /// Windows moves nothing over an open file, such as the archive that this build has as its base. File.Replace works
    /// if the readers allow deletion, as ours do; others, such as a virus scanner, get a moment to let go.
    /// </summary>
    private async Task ReplaceAsync(string path)
    {
        try
        {
            MoveTo(path);
            return;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException && OperatingSystem.IsWindows())
        {
            // File.Replace needs the new file to itself.
            await Stream.DisposeAsync();
        }

        for (var triesLeft = MostReplaceRetries; ; triesLeft--)
        {
            try
            {
                if (File.Exists(path))
                {
                    File.Replace(_path, path, destinationBackupFileName: null, ignoreMetadataErrors: true);
                }
                else
                {
                    MoveTo(path);
                }

                return;
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException && triesLeft > 0)
            {
                await Task.Delay(ReplaceRetryDelay);
            }
        }
    }
}
