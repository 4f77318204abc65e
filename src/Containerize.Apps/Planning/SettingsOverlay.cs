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
            PrefersOci = FeatureThatNeedsOci(settings) is not null || settings[Known.LayoutOutputPath] is not null,
            Records = ChooseRecording(settings),
        };
        return await HealthSettings.ApplyAsync(plan, settings, baseView, cancellation);
    }

    /// <summary>Where the application goes: the working directory, or <c>/app</c>.</summary>
    public static string AppFolder(this SettingValues settings) =>
        ImagePath.Resolve(ImagePath.Root, (settings[Known.WorkingDirectory] ?? "/app").Trim().Replace('\\', '/'));

    public static Dictionary<string, string> Annotations(this SettingValues settings, string scope)
    {
        static string ScopeOf(SettingValue item) => item.Choice("Scope", "Manifest", "Index") ?? "Manifest";
        return SettingValue.LastValues(settings[Known.Annotation].Where(item => ScopeOf(item) == scope));
    }

    private static Recording ChooseRecording(SettingValues settings)
    {
        if (!settings.Flag(Known.GenerateLabels, byDefault: true))
        {
            return Recording.Nothing;
        }

        return settings.Flag(Known.LabelBaseName, byDefault: true) ? Recording.Everything : Recording.WithoutBaseName;
    }

    private static MediaTypes? ChooseFormat(SettingValues settings)
    {
        var ociFeature = FeatureThatNeedsOci(settings);
        return settings[Known.ImageFormat] switch
        {
            "Docker" when ociFeature is not null => throw new ContainerizeException(
                Codes.ConflictingSettings,
                $"ContainerImageFormat is Docker, which has no place for {ociFeature}. Use OCI."
            ),
            "Docker" => MediaTypes.Docker,
            "OCI" => MediaTypes.Oci,
            _ => null,
        };
    }

    private static string? FeatureThatNeedsOci(SettingValues settings)
    {
        if (settings[Known.Annotation].Any())
        {
            return Known.Annotation.Name;
        }

        return settings[Known.Compression] == "zstd" ? "zstd layers" : null;
    }
}
