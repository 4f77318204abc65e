using Containerize.Core.Machine;

namespace Containerize.Core.Cache;

internal static class CacheLocation
{
    /// <summary>The setting, else CONTAINERIZE_CACHE, else the user's cache folder. Null for a user who has no home.</summary>
    public static string? Find(string? setting, Variables environment) =>
        setting
        ?? environment["CONTAINERIZE_CACHE"]
        ?? (UserCaches(environment) is { } caches ? Path.Combine(caches, "containerize") : null);

    public static bool IsWritable(string root)
    {
        try
        {
            new PartialFile(new ContentCache(root).PartialFolder).Dispose();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static string? UserCaches(Variables environment) =>
        OperatingSystem.IsWindows()
            ? environment["LOCALAPPDATA"]
            : environment["XDG_CACHE_HOME"]
                ?? (environment.Home is { } home ? Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache") : null);
}
