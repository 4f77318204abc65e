using Containerize.Core.Cache;
using Containerize.Core.Concurrency;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Tags;

namespace Containerize.Core.Destinations;

/// <summary>
/// Gives the tag planner what a destination has. A failure to find out stops the build: a guess could move <c>latest</c> back.
/// </summary>
/// <param name="overwrite">Plans as for an empty repository.</param>
internal sealed class ReleaseTagger(ContentCache cache, bool overwrite, IBuildLog log)
{
    public async Task<TagPlan> PlanAsync(Destination destination, StampedRelease release, ImageSet images, CancellationToken cancellation)
    {
        var plan = TagPlanner.Plan(release.Version, release.Selection, [], new Dictionary<string, string>());
        var isRelease = VersionNumber.OfRelease(release.Version) is not null;
        if (isRelease && !overwrite && destination is RegistryDestination registry)
        {
            plan = await PlanAgainstAsync(registry.Client, release, plan.Tags, images.Images[0].Config.Digest, cancellation);
        }

        if (!isRelease && !TagPlanner.IsSnapshot(release.Version))
        {
            log.Info(
                $"The version '{release.Version}' is not a release of the form X.Y.Z, "
                    + $"so it gets only its composite tag in {destination.Repository}."
            );
        }

        foreach (var (tag, reason) in plan.Withheld)
        {
            log.Info($"Withholding the tag '{tag}' in {destination.Repository}: {reason}.");
        }

        return plan;
    }

    /// <param name="candidates">The tags that the release would get in an empty repository.</param>
    private async Task<TagPlan> PlanAgainstAsync(
        RegistryClient client,
        StampedRelease release,
        IReadOnlyList<string> candidates,
        Digest imageId,
        CancellationToken cancellation
    )
    {
        var existing = await client.ListTagsAsync(cancellation);
        var configs = await Concurrently.MapAsync(candidates, (tag, token) => ConfigAsync(client, tag, token), cancellation);
        var present = candidates.Zip(configs).Where(pair => pair.Second is not null).ToDictionary(pair => pair.First, pair => pair.Second!);
        var versions = present.ToDictionary(tag => tag.Key, tag => tag.Value.Environment.GetValueOrDefault(ReleaseStamp.AppVersion, ""));

        var plan = TagPlanner.Plan(release.Version, release.Selection, existing, versions);
        foreach (var tag in plan.Fixed)
        {
            if (present.TryGetValue(tag, out var config) && config.Digest != imageId)
            {
                log.Warn(
                    Codes.ReleaseReplaced,
                    $"{client.Repository}:{tag} already exists as another image, and is replaced. Give each release a version of its own."
                );
            }
        }

        return plan;
    }

    private async Task<ImageConfig?> ConfigAsync(RegistryClient client, string tag, CancellationToken cancellation)
    {
        try
        {
            var images = await RegistrySource.ImagesUnderAsync(client, tag, cache, cancellation);
            return images is [var first, ..] ? first.Config : null;
        }
        catch (ContainerizeException failure) when (failure.Code == Codes.InvalidImage)
        {
            // Whatever it is, it records no version.
            return null;
        }
    }
}
