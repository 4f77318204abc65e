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
    public static long ParseSize(string text, string name)
    {
        var match = Size().Match(text.Trim().ToUpperInvariant());
        if (!match.Success)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting,
                $"{name} is '{Wording.Excerpt(text)}'. Use a size such as 500MB or 2GiB."
            );
        }

        var number = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        var kilo = match.Groups["binary"].Success ? 1024 : 1000;
        var power = match.Groups["prefix"].Value is [var prefix] ? "KMGT".IndexOf(prefix) + 1 : 0;
        return (long)(number * Math.Pow(kilo, power));
    }

    [GeneratedRegex(@"\A(?<number>[0-9]{1,15}(?:\.[0-9]+)?) ?(?:(?<prefix>[KMGT])(?<binary>I)?)?B?\z")]
    private static partial Regex Size();
}
