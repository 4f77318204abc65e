using Containerize.Core.Cache;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Streams;
using Containerize.Core.Tags;

namespace Containerize.Core.Destinations;

/// <summary>Gives the tag planner what a destination has. A failure to find out stops the build: a guess could move <c>latest</c> back.</summary>
/// <param name="overwrite">Plans as for an empty repository.</param>
internal sealed class ReleaseTagger(ContentCache cache, bool overwrite, IBuildLog log)
{
    public async Task<TagPlan> PlanAsync(Destination destination, StampedRelease release, ImageSet images, CancellationToken cancellation)
    {
        var plan = TagPlanner.Plan(release.Version, release.Selection, [], new Dictionary<string, string>());
        if (!overwrite && destination is RegistryDestination { Client: var client } && VersionNumber.OfRelease(release.Version) is not null)
        {
            var existing = await client.ListTagsAsync(cancellation);
            var present = (
                await Concurrently.MapAsync(
                    plan.Tags,
                    async (tag, token) => (Tag: tag, Config: await ConfigAsync(client, tag, token)),
                    cancellation
                )
            )
                .Where(found => found.Config is not null)
                .ToDictionary(found => found.Tag, found => found.Config!);
            plan = TagPlanner.Plan(
                release.Version,
                release.Selection,
                existing,
                present.ToDictionary(tag => tag.Key, tag => tag.Value.Environment.GetValueOrDefault(ReleaseStamp.AppVersion, ""))
            );
            foreach (
                var tag in plan.Fixed.Where(tag =>
                    present.GetValueOrDefault(tag) is { } config && config.Digest != images.Images[0].Config.Digest
                )
            )
            {
                log.Warn(
                    Codes.ReleaseReplaced,
                    $"{client.Repository}:{tag} already exists as another image, and is replaced. Give each release a version of its own."
                );
            }
        }

        if (VersionNumber.OfRelease(release.Version) is null && !TagPlanner.IsSnapshot(release.Version))
        {
            log.Info(
                $"The version '{release.Version}' is not a release of the form X.Y.Z, so it gets only its composite tag in {destination.Repository}."
            );
        }

        foreach (var (tag, reason) in plan.Withheld)
        {
            log.Info($"Withholding the tag '{tag}' in {destination.Repository}: {reason}.");
        }

        return plan;
    }

    private async Task<ImageConfig?> ConfigAsync(RegistryClient client, string tag, CancellationToken cancellation)
    {
        try
        {
            return await client.FindManifestAsync(tag, cancellation) is { } root
                ? (await new RegistrySource($"{client.Repository}:{tag}", root, [client], cache, offline: false).OpenAllAsync(cancellation))
                    .Images[0]
                    .Config
                : null;
        }
        catch (ContainerizeException failure) when (failure.Code == Codes.InvalidImage)
        {
            // Whatever it is, it records no version.
            return null;
        }
    }
}
