using Containerize.Apps.Planning;
using Containerize.Apps.Sbom;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <param name="BaseDigest">Of the base's image for this platform.</param>
internal sealed record BuiltImage(Image Image, Digest? BaseDigest)
{
    /// <summary>Found only for an SBOM.</summary>
    public IReadOnlyList<Package> Packages { get; init; } = [];
}

/// <summary>Builds the image of one platform, up to but without compression.</summary>
internal sealed class PlatformBuild(IApp app, Session session, SourceReference baseReference, DateTimeOffset created, IBuildLog log)
{
    public async Task<BuiltImage> RunAsync(SettingValues settings, CancellationToken cancellation)
    {
        var named = settings[Known.RuntimeIdentifier];
        var runtime = named is null ? new RuntimeId(Platform.Host) : RuntimeId.Parse(named);
        var policy = settings[Known.PullPolicy] ?? "always";
        var source = Task.Run(
            () =>
                policy != "always" && baseReference is SourceReference.InRegistry remote
                    ? session.Sources.OpenLocalFirstAsync(remote, mayPull: policy != "never", cancellation)
                    : session.Sources.OpenAsync(baseReference, runtime.Platform, cancellation),
            cancellation
        );
        var opening = OpenAsync(source, runtime.Platform, cancellation);

        // The layers are hashed while the base is fetched, on the bet that it has the platform.
        var (plan, image) = await AssembleAsync(settings, runtime, opening, cancellation);
        var baseImage = await opening;
        if (!runtime.Platform.CanRun(baseImage.Platform))
        {
            if ((named is not null && !settings.Flag(Known.PlatformIsDefault)) || baseImage.Platform.Os != "linux")
            {
                throw (await source).Lacks(runtime.Platform, [baseImage.Platform]);
            }

            log.Info($"No platform was asked for, so the image is for {baseImage.Platform}, as its base is.");
            (plan, image) = await AssembleAsync(settings, runtime with { Platform = baseImage.Platform }, opening, cancellation);
        }

        WarnOfReplacedEntrypoint(settings, plan, baseImage);
        return new(image, baseImage.Manifest.Digest)
        {
            Packages = settings.Flag(Known.Sbom) ? [.. PackageScanner.Scan(plan, settings)] : [],
        };
    }

    private static async Task<Image> OpenAsync(Task<ImageSource> source, Platform platform, CancellationToken cancellation) =>
        await (await source).OpenAsync(platform, cancellation);

    private async Task<(ImagePlan Plan, Image Image)> AssembleAsync(
        SettingValues settings,
        RuntimeId runtime,
        Task<Image> opening,
        CancellationToken cancellation
    )
    {
        var baseView = new BaseView(opening, session.Lister);
        var own = await Task.Run(() => app.PlanAsync(settings, runtime, baseView, cancellation), cancellation);
        var plan = await SettingsOverlay.ApplyAsync(own with { Created = created }, settings, baseView, log, cancellation);
        plan = await Conventions.CompleteAsync(plan, settings, session, baseView, cancellation);
        return (plan, await ImageAssembler.AssembleAsync(plan, baseView, cancellation));
    }

    private void WarnOfReplacedEntrypoint(SettingValues settings, ImagePlan plan, Image baseImage)
    {
        var byDefault =
            settings[Known.AppCommandInstruction] is null && !settings[Known.Entrypoint].Any() && !settings[Known.EntrypointArgs].Any();
        if (
            byDefault
            && plan.Config is { FollowsBaseConventions: true, Entrypoint: not null }
            && BaseConventions.Entrypoint(baseImage.Config.Entrypoint) is [_, ..] own
        )
        {
            log.Warn(
                Codes.BaseEntrypointReplaced,
                $"The application replaces the base's entrypoint '{Wording.Excerpt(string.Join(' ', own))}'. "
                    + "Set ContainerAppCommandInstruction to DefaultArgs to keep it, or to Entrypoint to confirm."
            );
        }
    }
}
