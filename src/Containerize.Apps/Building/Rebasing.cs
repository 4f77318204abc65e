using Containerize.Apps.Sbom;
using Containerize.Apps.Settings;
using Containerize.Core.Concurrency;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;
using Containerize.Core.Rebase;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>Rebases images where they are. One that fails does not stop the others.</summary>
internal sealed class Rebasing(SettingValues settings, Session session)
{
    private const int ImagesAtOnce = 8;
    private readonly Rebaser _rebaser = new(
        session.Sources,
        session.Lister,
        settings[Known.BaseImage] is { } named ? SourceReference.Parse(named.Trim()) : null
    );

    public Task<RebaseOutcome[]> RunAsync(IEnumerable<string> images, bool onlyCheck, CancellationToken cancellation) =>
        Concurrently.MapAsync(images.Distinct(), (image, token) => TryRebaseAsync(image, onlyCheck, token), cancellation, ImagesAtOnce);

    private async Task<RebaseOutcome> TryRebaseAsync(string image, bool onlyCheck, CancellationToken cancellation)
    {
        try
        {
            return await RebaseAsync(SourceReference.Parse(image), onlyCheck, cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            return new(image, [], Failure: ContainerizeException.From(failure));
        }
    }

    private async Task<RebaseOutcome> RebaseAsync(SourceReference reference, bool onlyCheck, CancellationToken cancellation)
    {
        var source = await session.Sources.OpenAsync(reference, Platform.Host, cancellation);
        var staleness = await _rebaser.ExamineAsync(reference, await source.OpenAllAsync(cancellation), cancellation);
        if (onlyCheck || staleness.Reasons.Count == 0)
        {
            return new(reference.Text, staleness.Reasons);
        }

        var names = NamesToWrite(reference, source);
        var destination = DestinationOf(reference, names[0].Repository);
        List<string> tags = [.. names.Select(name => name.Selector).Distinct()];

        // As in a build, an index in an archive keeps OCI types whatever its base has.
        var keepsOci = destination is ArchiveDestination && source.Root.Family == MediaTypes.Oci;
        var moved = await staleness.MoveAsync(keepsOci, cancellation);
        var publisher = session.PublisherFor([destination], SettingsToPublish(moved));
        await publisher.PrepareAsync(tags[0], cancellation);
        var written = await publisher.PublishAsync(moved, ConfirmTagsAsync, cancellation);

        var bases = staleness.Comparisons.Select(one => new NamedBase(one.BaseSource.Name, one.Base.Manifest.Digest));
        await new SbomStore(session).CarryOverAsync(reference, source, destination, written.Root, bases, cancellation);
        return new(reference.Text, staleness.Reasons, written.Root.Digest);

        async Task<IReadOnlyList<string>> ConfirmTagsAsync(Destination target, CancellationToken token)
        {
            if (target is not RegistryDestination registry)
            {
                return tags;
            }

            var current = await registry.Client.FindManifestAsync(tags[0], token);
            if (current?.Digest != source.Root.Digest)
            {
                throw new ContainerizeException(
                    Codes.CannotRebase,
                    $"'{reference}' was pushed again while it was being rebased, and is left as it is now. Run the rebase again."
                );
            }

            return tags;
        }
    }

    /// <summary>A base from an engine has uncompressed layers, which a rebuild would compress as it did the image's own.</summary>
    private SettingValues SettingsToPublish(ImageSet images)
    {
        var isZstd = images.Images.Any(image => image.Layers is [.., { Blob.Codec: Codec.Zstd }]);
        return settings.With([new(Known.PushNoCache, "true"), new(Known.Compression, isZstd ? "zstd" : "gzip")]);
    }

    private static List<ImageReference> NamesToWrite(SourceReference reference, ImageSource source)
    {
        // A layout names an image by a bare tag as well, which would parse as a repository.
        var fullNames = source.Names.Where(name => name.Contains(':')).ToList();
        List<ImageReference> names = reference switch
        {
            SourceReference.InRegistry remote => [remote.Reference],
            SourceReference.InEngine image => [ImageReference.Parse(image.Name)],
            _ when fullNames.Count > 0 => [.. fullNames.Select(ImageReference.Parse)],
            _ => [.. source.Names.Where(ImageReference.IsValidTag).Select(tag => new ImageReference(Repository.Parse("image"), tag))],
        };
        if (names.Count == 0 || names.Exists(name => name.Digest is not null))
        {
            throw NowhereToWrite(reference, "Name it by a tag, not by a digest.");
        }

        if (names.Exists(name => name.Repository != names[0].Repository))
        {
            throw NowhereToWrite(reference, "It has names in several repositories: save it under one.");
        }

        if (reference is SourceReference.Archive && source.HasSiblings)
        {
            throw NowhereToWrite(reference, "The archive holds other images too: save this one alone.");
        }

        return names;
    }

    private static ContainerizeException NowhereToWrite(SourceReference reference, string obstacle) =>
        new(Codes.CannotRebase, $"There is nowhere to write the rebased '{reference}'. {obstacle}");

    private Destination DestinationOf(SourceReference reference, Repository repository) =>
        reference switch
        {
            SourceReference.Archive archive => new ArchiveDestination(session.Sources.Local.Locate(archive).Path, repository),
            SourceReference.Layout layout => new LayoutDestination(session.Sources.Local.Locate(layout).Path, repository),
            SourceReference.InEngine => Outputs.Engine(repository, settings, session),
            _ => Outputs.Registry(repository, session),
        };
}
