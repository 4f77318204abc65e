using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Oci;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>Completes an app kind's plan with the settings that mean the same for every kind.</summary>
internal static class SettingsOverlay
{
    public static ImagePlan Apply(ImagePlan plan, SettingValues settings, DateTimeOffset created) => plan with
    {
        Config = RuntimeSettings.Apply(plan.Config, settings),
        Created = created,
        Format = settings[Known.ImageFormat] switch
        {
            "Docker" => MediaTypes.Docker,
            "OCI" => MediaTypes.Oci,
            _ => settings[Known.LayoutOutputPath] is null ? null : MediaTypes.Oci,
        },
    };

    /// <summary>Where the application goes: the working directory, or <c>/app</c>.</summary>
    public static string AppFolder(this SettingValues settings) =>
        ImagePath.Resolve(ImagePath.Root, (settings[Known.WorkingDirectory] ?? "/app").Trim().Replace('\\', '/'));
}
