using Containerize.Apps.Settings;
using Containerize.Core.Credentials;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;
using Containerize.Core.Rebase;
using Containerize.Core.Sources;
using Containerize.Core.Streams;

namespace Containerize.Apps.Building;

/// <param name="Reasons">Why the image is, or was, stale.</param>
/// <param name="NewDigest">Null unless it was moved.</param>
internal sealed record RebaseOutcome(string Image, IReadOnlyList<string> Reasons, Digest? NewDigest = null, ContainerizeException? Failure = null);

/// <summary>Rebases images where they are. One that fails does not stop the others.</summary>
internal sealed class Rebasing(SettingValues settings, Session session)
{
    private const int ImagesAtOnce = 8;
    private readonly Rebaser _rebaser = new(session.Sources, session.Lister, settings[Known.BaseImage] is { } named ? SourceReference.Parse(named.Trim()) : null);

    public Task<RebaseOutcome[]> RunAsync(IEnumerable<string> images, bool onlyCheck, CancellationToken cancellation) =>
        Concurrently.MapAsync(images.Distinct(), async (image, token) =>
        {
            try
            {
                return await RunAsync(SourceReference.Parse(image), onlyCheck, token);
            }
            catch (Exception failure) when (!token.IsCancellationRequested)
            {
                return new RebaseOutcome(image, [], Failure: ContainerizeException.From(failure));
            }
        }, cancellation, ImagesAtOnce);

    private async Task<RebaseOutcome> RunAsync(SourceReference reference, bool onlyCheck, CancellationToken cancellation)
    {
        var source = await session.Sources.OpenAsync(reference, Platform.Host, cancellation);
        var staleness = await _rebaser.ExamineAsync(reference.Text, await source.OpenAllAsync(cancellation), cancellation);
        if (onlyCheck || staleness.Reasons.Count == 0)
        {
            return new(reference.Text, staleness.Reasons);
        }

        var (destination, tags) = BackTo(reference, source);
        var moved = await staleness.MoveAsync(cancellation);
        var publisher = session.PublisherFor([destination], settings.With(new SettingValue(Known.PushNoCache, "true")));
        await publisher.PrepareAsync(tags[0], cancellation);
        var written = await publisher.PublishAsync(moved, async (_, token) =>
            destination is not RegistryDestination registry || (await registry.Client.FindManifestAsync(tags[0], token))?.Digest == source.Root.Digest
                ? tags
                : throw new ContainerizeException(Codes.CannotRebase, $"'{reference}' was pushed again while it was being rebased, and is left as it is now. Run the rebase again."),
            cancellation);
        return new(reference.Text, staleness.Reasons, written.Root.Digest);
    }

    private (Destination Destination, IReadOnlyList<string> Tags) BackTo(SourceReference reference, ImageSource source)
    {
        // A layout names an image by a bare tag as well, which would parse as a repository.
        List<ImageReference> names = reference switch
        {
            SourceReference.InRegistry { Reference: { Digest: null } tagged } => [tagged],
            SourceReference.InEngine image => [ImageReference.Parse(image.Name)],
            _ when source.Names.Any(name => name.Contains(':')) => [.. source.Names.Where(name => name.Contains(':')).Select(ImageReference.Parse)],
            _ => [.. source.Names.Where(ImageReference.IsValidTag).Select(tag => new ImageReference(Repository.Parse("image"), tag))],
        };
        if (names is not [{ Repository: var repository }, ..] || names.Exists(name => name.Repository != repository || name.Digest is not null)
            || (reference is SourceReference.Archive && source.HasSiblings))
        {
            throw new ContainerizeException(
                Codes.CannotRebase, $"There is nowhere to write the rebased '{reference}'. Name it by a tag; an archive must hold only this image, under one repository.");
        }

        return (
            reference switch
            {
                SourceReference.Archive archive => new ArchiveDestination(session.Sources.Local.Locate(archive).Path, repository),
                SourceReference.Layout layout => new LayoutDestination(session.Sources.Local.Locate(layout).Path, repository),
                SourceReference.InEngine => new EngineDestination(Outputs.LocalEngineKind(settings), repository, session.Environment, session.Log),
                _ => new RegistryDestination(session.Registries.Open(repository, Role.Destination), session.Registries.Options.ParallelTransfers),
            },
            [.. names.Select(name => name.Selector).Distinct()]);
    }
}
