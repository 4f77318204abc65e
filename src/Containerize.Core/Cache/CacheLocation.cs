using Containerize.Core.Machine;

namespace Containerize.Core.Cache;

internal static class CacheLocation
{
    /// <summary>The setting, else CONTAINERIZE_CACHE, else the user's cache folder. Null for a user who has no home.</summary>
    public static string? Find(string? setting, Variables environment)
    {
        var usual = UserCaches(environment) is { } caches ? Path.Combine(caches, "containerize") : null;
        return setting ?? environment["CONTAINERIZE_CACHE"] ?? usual;
    }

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

    private static string? UserCaches(Variables environment)
    {
        if (OperatingSystem.IsWindows())
        {
            return environment["LOCALAPPDATA"];
        }

        return environment["XDG_CACHE_HOME"] ?? environment.InHome(OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");
    }
}
