using Containerize.Apps.Settings;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>Gives a temporary build its release tags. Only manifests are written, byte for byte, so the digest stays.</summary>
internal static class Promotion
{
    public static async Task<BuildResult> RunAsync(SettingValues settings, Session session, CancellationToken cancellation)
    {
        var from = settings[Known.RetagWith]?.Trim()
            ?? throw new ContainerizeException(Codes.InvalidSetting, "ContainerRetagWith is not set. Set it to the temporary build's tag.");
        from = Digest.TryParse(from) is null ? TagPlanner.AsTag(from) : from;
        var destinations = settings[Known.Repository] is null
            ? []
            : Outputs.Choose(settings, session.Registries, session.Environment, session.Log);
        if (destinations.Count == 0 || destinations.Any(destination => destination is not RegistryDestination))
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                "ContainerRetagWith works only in a registry. Set ContainerRegistry and ContainerRepository, and name no file."
            );
        }

        // Every registry is read and planned before any tag moves.
        var tagger = new ReleaseTagger(session.Cache, settings.Flag(Known.TagOverwrite), session.Log);
        var planned = new List<(RegistryDestination Destination, ImageSet Images)>();
        foreach (var destination in destinations.Cast<RegistryDestination>())
        {
            var name = $"{destination.Repository}{(from.Contains(':') ? '@' : ':')}{from}";
            var root = await destination.Client.FindManifestAsync(from, cancellation)
                ?? throw new ContainerizeException(
                    Codes.ImageNotFound,
                    $"The image '{name}' does not exist. Check the temporary build's tag."
                );
            var images = await new RegistrySource(name, root, [destination.Client], session.Cache, offline: false).OpenAllAsync(
                cancellation
            );
            var release = StampedRelease.Of(images.Images[0].Config, name);
            var plan = await tagger.PlanAsync(destination, release, images, cancellation);
            destination.Tags = [.. plan.Fixed.Append(TagPlanner.AsTag(release.Composite)).Concat(plan.Moving).Distinct()];
            planned.Add((destination, images));
        }

        foreach (var (destination, images) in planned)
        {
            await destination.TagAsync(images.Root, destination.Tags, cancellation);
        }

        var labels = planned[0].Images.Images.Select(image => image.Config.Labels).ToList();
        return new(
            planned[0].Images,
            [
                .. planned[0]
                    .Images.Images.Zip(labels, (image, own) =>
                        new BuiltImage(image, Digest.TryParse(own.GetValueOrDefault(Annotations.BaseDigest)))
                    ),
            ],
            destinations,
            labels[0].GetValueOrDefault(Annotations.BaseName, "an unnamed base")
        );
    }
}
