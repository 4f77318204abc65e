using System.Globalization;
using System.Text.RegularExpressions;
using Containerize.Core.Cache;
using Containerize.Core.Machine;

namespace Containerize.Apps.Settings;

internal static partial class CacheSettings
{
    /// <summary>Null for a user who has no home.</summary>
    public static string? Folder(SettingValues settings, Variables environment) =>
        CacheLocation.Find(settings.Path(Known.CacheDirectory), environment) is { } folder ? Path.GetFullPath(folder) : null;

    public static long Limit(SettingValues settings, Variables environment) =>
        (settings[Known.CacheLimit] ?? environment["CONTAINERIZE_CACHE_LIMIT"]) is { } text
            ? ParseSize(text, Known.CacheLimit.Name)
            : CachePruner.DefaultLimit;

    /// <summary>Such as 500MB or 2GiB.</summary>
    public static long ParseSize(string text, string name) =>
        Size().Match(text.Trim().ToUpperInvariant()) is { Success: true, Groups: var parts }
            ? (long)(
                double.Parse(parts[1].Value, CultureInfo.InvariantCulture)
                * Math.Pow(parts[3].Success ? 1024 : 1000, parts[2].Success ? "KMGT".IndexOf(parts[2].Value[0]) + 1 : 0)
            )
            : throw new ContainerizeException(
                Codes.InvalidSetting,
                $"{name} is '{Wording.Excerpt(text)}'. Use a size such as 500MB or 2GiB."
            );

    [GeneratedRegex(@"\A([0-9]{1,15}(?:\.[0-9]+)?) ?(?:([KMGT])(I)?)?B?\z")]
    private static partial Regex Size();
}
