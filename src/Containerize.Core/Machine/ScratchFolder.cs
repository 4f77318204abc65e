namespace Containerize.Core.Machine;

/// <summary>A folder for one build's own files. What a killed build leaves behind, a later one removes.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private const string LockName = ".lock";
    private readonly FileStream _lock;

    /// <param name="preferredName">Used unless another build has a folder of that name.</param>
    public ScratchFolder(string parent, string? preferredName = null)
    {
        RemoveAbandoned(parent);
        _lock = (preferredName is null ? null : TryClaim(System.IO.Path.Combine(parent, preferredName))) ?? Claim(System.IO.Path.Combine(parent, System.IO.Path.GetRandomFileName()));
    }

    public string Path => System.IO.Path.GetDirectoryName(_lock.Name)!;

    /// <summary>Also what tools made read-only, as Go does with its module cache. Links are removed and never followed.</summary>
    public static void Delete(string folder)
    {
        try
        {
            var everything = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };
            foreach (var entry in new DirectoryInfo(folder).EnumerateFileSystemInfos("*", everything).Where(entry => entry.Attributes.HasFlag(FileAttributes.ReadOnly)))
            {
                entry.Attributes &= ~FileAttributes.ReadOnly;
            }

            Directory.Delete(folder, recursive: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Left for a later build.
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        Delete(Path);
    }

    private static FileStream? TryClaim(string folder)
    {
        try
        {
            return Directory.Exists(folder) ? null : Claim(folder);
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>Only its user may enter: it can hold copies of secrets.</summary>
    private static FileStream Claim(string folder)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(folder)!);
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        var held = new FileStream(System.IO.Path.Combine(folder, LockName), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        held.WriteByte(0);
        return held;
    }

    private static void RemoveAbandoned(string parent)
    {
        foreach (var folder in Directory.Exists(parent) ? Directory.GetDirectories(parent) : [])
        {
            try
            {
                // A lock file gets its byte only once it is held, so an empty or missing one may belong to a build that is just starting.
                var lockFile = new FileInfo(System.IO.Path.Combine(folder, LockName));
                if (lockFile is { Exists: true, Length: > 0 } || DateTime.UtcNow - Directory.GetLastWriteTimeUtc(folder) > TimeSpan.FromHours(1))
                {
                    lockFile.Open(FileMode.OpenOrCreate, FileAccess.Write, FileShare.None).Dispose();
                    Delete(folder);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // In use, or another user's.
            }
        }
    }
}
