using static System.IO.Path;

namespace Containerize.Core.Machine;

/// <summary>A folder for one build's own files. What a killed build leaves behind, a later one removes.</summary>
internal sealed class ScratchFolder : IDisposable
{
    /// <summary>Tells ours from whatever else is in the system's temporary folder.</summary>
    private const string Prefix = "containerize-scratch-";
    private const string LockName = ".lock";
    private readonly FileStream _lock;

    /// <param name="preferredName">Used unless another build has a folder of that name.</param>
    public ScratchFolder(string parent, string? preferredName = null)
    {
        try
        {
            RemoveAbandoned(parent);
            var preferred = preferredName is null ? null : TryClaim(Combine(parent, Prefix + preferredName));
            _lock = preferred ?? Claim(Combine(parent, Prefix + GetRandomFileName()));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw PartialFile.CannotWrite(parent, failure);
        }
    }

    public string Path => GetDirectoryName(_lock.Name)!;

    public static ScratchFolder Temporary() => new(GetTempPath());

    public static void RemoveAbandoned(string parent)
    {
        if (!Directory.Exists(parent))
        {
            return;
        }

        var withoutLinks = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var folder in new DirectoryInfo(parent).GetDirectories($"{Prefix}*", withoutLinks))
        {
            try
            {
                // A lock file gets its byte only once it is held, so an empty or missing one may belong to a build that is just starting.
                var lockFile = new FileInfo(Combine(folder.FullName, LockName));
                var isOld = DateTime.UtcNow - folder.LastWriteTimeUtc > TimeSpan.FromHours(1);
                if (lockFile.LinkTarget is null && (isOld || lockFile is { Exists: true, Length: > 0 }))
                {
                    Remove(Lock(folder.FullName, isOld ? FileMode.OpenOrCreate : FileMode.Open));
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // In use, or another user's.
            }
        }
    }

    public void Dispose() => Remove(_lock);

    private static FileStream Lock(string folder, FileMode mode) =>
        new(Combine(folder, LockName), mode, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);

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
        Directory.CreateDirectory(GetDirectoryName(folder)!);
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        var held = Lock(folder, FileMode.CreateNew);
        held.WriteByte(0);
        return held;
    }

    /// <summary>The lock goes last, so that no other build takes the folder's name while its files are still being deleted.</summary>
    private static void Remove(FileStream held)
    {
        var folder = new DirectoryInfo(GetDirectoryName(held.Name)!);
        try
        {
            using (held)
            {
                foreach (var entry in folder.GetFileSystemInfos().Where(entry => entry.Name != LockName))
                {
                    Delete(entry);
                }
            }

            folder.Delete();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Left for a later build.
        }
    }

    /// <summary>Also what tools made read-only, as Go does with its module cache. Links are removed and never followed.</summary>
    private static void Delete(FileSystemInfo entry)
    {
        if (!entry.Attributes.HasFlag(FileAttributes.ReparsePoint))
        {
            if (entry.Attributes.HasFlag(FileAttributes.ReadOnly))
            {
                entry.Attributes &= ~FileAttributes.ReadOnly;
            }

            if (entry is DirectoryInfo folder)
            {
                foreach (var child in folder.GetFileSystemInfos())
                {
                    Delete(child);
                }
            }
        }

        entry.Delete();
    }
}
