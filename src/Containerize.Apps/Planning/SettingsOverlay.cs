using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Oci;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>Completes an app kind's plan with the settings that mean the same for every kind.</summary>
internal static class SettingsOverlay
{
    public static async Task<ImagePlan> ApplyAsync(
        ImagePlan plan,
        SettingValues settings,
        BaseView baseView,
        IBuildLog log,
        CancellationToken cancellation
    )
    {
        plan = plan with
        {
            Config = RuntimeSettings.Apply(plan.Config, settings),
            Layers = LayerSettings.Apply(plan, ExtraFiles.From(settings, plan.AppFolder), settings, log),
            AppOwner = settings[Known.AppOwner]?.Trim() ?? plan.AppOwner,
            Annotations = settings.Annotations("Manifest"),
            Format = ChooseFormat(settings),
            Records =
                !settings.Flag(Known.GenerateLabels, byDefault: true) ? Recording.Nothing
                : settings.Flag(Known.LabelBaseName, byDefault: true) ? Recording.Everything
                : Recording.WithoutBaseName,
        };
        return await HealthSettings.ApplyAsync(plan, settings, baseView, cancellation);
    }

    /// <summary>Where the application goes: the working directory, or <c>/app</c>.</summary>
    public static string AppFolder(this SettingValues settings) =>
        ImagePath.Resolve(ImagePath.Root, (settings[Known.WorkingDirectory] ?? "/app").Trim().Replace('\\', '/'));

    public static Dictionary<string, string> Annotations(this SettingValues settings, string scope) =>
        settings[Known.Annotation]
            .Where(item => (item.Choice("Scope", "Manifest", "Index") ?? "Manifest") == scope)
            .GroupBy(item => item.Value)
            .ToDictionary(same => same.Key, same => same.Last()["Value"] ?? "");

    /// <summary>Null leaves it to the base.</summary>
    private static MediaTypes? ChooseFormat(SettingValues settings)
    {
        var needsOci =
            settings[Known.Annotation].Any() ? Known.Annotation.Name
            : settings[Known.Compression] == "zstd" ? "zstd layers"
            : null;
        return settings[Known.ImageFormat] switch
        {
            "Docker" => needsOci is null
                ? MediaTypes.Docker
                : throw new ContainerizeException(
                    Codes.ConflictingSettings,
                    $"ContainerImageFormat is Docker, which has no place for {needsOci}. Use OCI."
                ),
            "OCI" => MediaTypes.Oci,
            _ => needsOci is not null || settings[Known.LayoutOutputPath] is not null ? MediaTypes.Oci : null,
        };
    }
}
