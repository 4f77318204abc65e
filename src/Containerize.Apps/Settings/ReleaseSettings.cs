using Containerize.Core.Oci;
using Containerize.Core.Tags;

namespace Containerize.Apps.Settings;

/// <summary>The settings of release tags.</summary>
internal static class ReleaseSettings
{
    /// <summary>Our major version. It is part of a tag and of the config, so it must not follow smaller releases.</summary>
    private const string DefaultBuilder = "1";

    public static bool HasTagPolicy(this SettingValues settings) =>
        settings[Known.TagPolicy] == "SemVer" || settings[Known.TagWith] is not null;

    /// <summary>Null for a build that records no release.</summary>
    public static ReleaseStamp? Stamp(SettingValues settings)
    {
        var version = settings[Known.Version]?.Trim();
        if (!settings.HasTagPolicy() && (version is null || !settings.Flag(Known.RecordsRelease)))
        {
            return null;
        }

        var extraTags = ChosenExtraTags(settings);
        if (version is null)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting,
                "Release tags need a version. Set ContainerVersion, or pass --app-version."
            );
        }

        return new(version, settings[Known.FileVersion], settings[Known.BuilderVersion]?.Trim() ?? DefaultBuilder, extraTags);
    }

    public static string? TemporaryTag(SettingValues settings) =>
        settings[Known.TagWith] is { } tag ? ImageReference.CheckTag(tag.Trim().Replace('+', '_')) : null;

    private static ExtraTags ChosenExtraTags(SettingValues settings)
    {
        if (settings.Find(Known.ExtraTags) is not { } selection)
        {
            return ExtraTags.All;
        }

        var words = selection.Value.Split([',', ';', ' ', '"'], StringSplitOptions.RemoveEmptyEntries);
        return words.All(word => word.ToLowerInvariant() is "latest" or "major" or "minor" or "patch" or "none")
            ? TagPlanner.ParseSelection(selection.Value)
            : throw selection.Invalid("List some of latest, major, minor and patch, or write none.");
    }
}
