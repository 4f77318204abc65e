namespace Containerize.Apps.Settings;

/// <summary>Where the application's files come from. If from neither of these, they are a finished deliverable.</summary>
internal static class BuildKinds
{
    /// <summary>Only our targets set the publish folder.</summary>
    public static bool IsDotnetProject(this SettingValues settings) => settings[Known.PublishFolder] is not null;

    public static bool RunsBuildpacks(this SettingValues settings) =>
        settings[Known.Builder] is not null || settings[Known.Buildpack].Any();
}
