using Containerize.Apps.Planning;
using Containerize.Apps.Sbom;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>Builds the image of one platform, up to but without compression.</summary>
internal sealed class PlatformBuild(IApp app, Session session, SourceReference baseReference, DateTimeOffset created)
{
    public async Task<BuiltImage> RunAsync(SettingValues settings, CancellationToken cancellation)
    {
        var named = settings[Known.RuntimeIdentifier];
        var runtime = named is null ? new RuntimeId(Platform.Host) : RuntimeId.Parse(named);
        var pullPolicy = settings[Known.PullPolicy] ?? "always";

        // The layers are hashed while the base is fetched, on the bet that it has the platform.
        var openingSource = Task.Run(() => OpenSourceAsync(pullPolicy, runtime.Platform, cancellation), cancellation);
        var openingBase = OpenBaseAsync(openingSource, runtime.Platform, cancellation);
        var (plan, image) = await AssembleAsync(settings, runtime, openingBase, cancellation);
        var baseImage = await openingBase;

        // If the bet is lost, the base decides, unless the user has.
        if (!runtime.Platform.CanRun(baseImage.Platform))
        {
            var wasAskedFor = named is not null && !settings.Flag(Known.PlatformIsDefault);
            if (wasAskedFor || baseImage.Platform.Os != "linux")
            {
                var source = await openingSource;
                throw source.Lacks(runtime.Platform, [baseImage.Platform]);
            }

            session.Log.Info($"No platform was asked for, so the image is for {baseImage.Platform}, as its base is.");
            (plan, image) = await AssembleAsync(settings, runtime with { Platform = baseImage.Platform }, openingBase, cancellation);
        }

        WarnOfReplacedEntrypoint(settings, plan, baseImage);
        return new(image, baseImage.Manifest.Digest)
        {
            Packages = settings.Flag(Known.Sbom) ? [.. PackageScanner.Scan(plan, settings)] : [],
        };
    }

    private Task<ImageSource> OpenSourceAsync(string pullPolicy, Platform platform, CancellationToken cancellation) =>
        pullPolicy != "always" && baseReference is SourceReference.InRegistry remote
            ? session.Sources.OpenLocalFirstAsync(remote, mayPull: pullPolicy != "never", cancellation)
            : session.Sources.OpenAsync(baseReference, platform, cancellation);

    private static async Task<Image> OpenBaseAsync(Task<ImageSource> openingSource, Platform platform, CancellationToken cancellation)
    {
        var source = await openingSource;
        return await source.OpenAsync(platform, cancellation);
    }

    /// <summary>The app kind plans, the settings and conventions add to the plan, and the plan becomes an image.</summary>
    private async Task<(ImagePlan Plan, Image Image)> AssembleAsync(
        SettingValues settings,
        RuntimeId runtime,
        Task<Image> openingBase,
        CancellationToken cancellation
    )
    {
        var baseView = new BaseView(openingBase, session.Lister);
        var plan = await Task.Run(() => app.PlanAsync(settings, runtime, baseView, cancellation), cancellation);
        plan = await SettingsOverlay.ApplyAsync(plan with { Created = created }, settings, baseView, session.Log, cancellation);
        plan = await Conventions.CompleteAsync(plan, settings, session, baseView, cancellation);
        return (plan, await ImageAssembler.AssembleAsync(plan, baseView, cancellation));
    }

    private void WarnOfReplacedEntrypoint(SettingValues settings, ImagePlan plan, Image baseImage)
    {
        var userDecided =
            settings[Known.AppCommandInstruction] is not null || settings[Known.Entrypoint].Any() || settings[Known.EntrypointArgs].Any();
        if (userDecided || plan.Config is not { FollowsBaseConventions: true, Entrypoint: not null })
        {
            return;
        }

        if (BaseConventions.Entrypoint(baseImage.Config.Entrypoint) is [_, ..] replaced)
        {
            session.Log.Warn(
                Codes.BaseEntrypointReplaced,
                $"The application replaces the base's entrypoint '{Wording.Excerpt(string.Join(' ', replaced))}'. "
                    + "Set ContainerAppCommandInstruction to DefaultArgs to keep it, or to Entrypoint to confirm."
            );
        }
    }
}
