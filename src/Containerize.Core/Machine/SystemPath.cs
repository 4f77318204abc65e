namespace Containerize.Core.Machine;

/// <summary>Places such as /etc/docker, which are trusted because only an administrator can write there.</summary>
internal static class SystemPath
{
    /// <summary>Null on Windows, where the path would mean a folder on the current drive that any user can make.</summary>
    public static string? OnUnix(string path) => OperatingSystem.IsWindows() ? null : path;
}
