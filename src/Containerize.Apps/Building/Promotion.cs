using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>Gives a temporary build its release tags. Only manifests are written, byte for byte, so the digest stays.</summary>
internal static class Promotion
{
    public static bool IsWanted(SettingValues settings) => settings[Known.RetagWith] is not null || settings[Known.Output] == "Tags";

    public static async Task<BuildResult> RunAsync(SettingValues settings, Session session, CancellationToken cancellation)
    {
        var selector = TagOrDigest(settings);
        var destinations = Destinations(settings, session);

        // Every registry is read and planned before any tag moves.
        var tagger = new ReleaseTagger(session.Cache, settings.Flag(Known.TagOverwrite), session.Log);
        var found = new List<ImageSet>();
        foreach (var destination in destinations)
        {
            var source = await OpenAsync(destination, selector, session, cancellation);
            var images = await source.OpenAllAsync(cancellation);
            var release = StampedRelease.Of(images.Images[0].Config, source.Name);
            RefuseInheritedRelease(images.Images[0], source.Name, release);
            var plan = await tagger.PlanAsync(destination, release, images, cancellation);
            destination.Tags = [.. plan.Fixed.Append(TagPlanner.AsTag(release.Composite)).Concat(plan.Moving).Distinct()];
            found.Add(images);
        }

        foreach (var (destination, images) in destinations.Zip(found))
        {
            await destination.TagAsync(images.Root, destination.Tags, cancellation);
        }

        return ResultOf(found[0], destinations);
    }

    /// <summary>Variables are inherited, so a plain build on a released base shows the base's version.</summary>
    private static void RefuseInheritedRelease(Image image, string name, StampedRelease release)
    {
        if (
            Recipe.Of(image, name)?.Plan.Config is { Release: null } own
            && !own.Environment.Any(change => change.Name == ReleaseStamp.AppVersion)
        )
        {
            throw new ContainerizeException(
                Codes.NotARelease,
                $"The version {Wording.Excerpt(release.Version)} in '{name}' is its base's. Build it with ContainerTagWith or --tag-with."
            );
        }
    }

    private static string TagOrDigest(SettingValues settings)
    {
        var given = settings[Known.RetagWith]?.Trim()
            ?? throw new ContainerizeException(Codes.InvalidSetting, "ContainerRetagWith is not set. Set it to the temporary build's tag.");
        return Digest.TryParse(given) is null ? TagPlanner.AsTag(given) : given;
    }

    private static List<RegistryDestination> Destinations(SettingValues settings, Session session)
    {
        var destinations = settings[Known.Repository] is null ? [] : Outputs.Choose(settings, session);
        if (destinations.Count == 0 || destinations.Any(destination => destination is not RegistryDestination))
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                "ContainerRetagWith works only in a registry. Set ContainerRegistry and ContainerRepository, and name no file."
            );
        }

        return [.. destinations.Cast<RegistryDestination>()];
    }

    private static async Task<RegistrySource> OpenAsync(
        RegistryDestination destination,
        string selector,
        Session session,
        CancellationToken cancellation
    )
    {
        var separator = selector.Contains(':') ? '@' : ':';
        var name = $"{destination.Repository}{separator}{selector}";
        var root = await destination.Client.FindManifestAsync(selector, cancellation)
            ?? throw new ContainerizeException(Codes.ImageNotFound, $"The image '{name}' does not exist. Check the temporary build's tag.");
        return new(name, root, [destination.Client], session.Cache, offline: false);
    }

    /// <summary>No base was opened, so what is known of it comes from the labels.</summary>
    private static BuildResult ResultOf(ImageSet images, IReadOnlyList<Destination> destinations)
    {
        static BuiltImage AsBuilt(Image image) =>
            new(image, Digest.TryParse(image.Config.Labels.GetValueOrDefault(Annotations.BaseDigest)));

        var baseName = images.Images[0].Config.Labels.GetValueOrDefault(Annotations.BaseName, "an unnamed base");
        return new(images, [.. images.Images.Select(AsBuilt)], destinations, baseName);
    }
}
