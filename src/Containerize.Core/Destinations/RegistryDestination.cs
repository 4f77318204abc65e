using System.Collections.Concurrent;
using Containerize.Core.Concurrency;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Destinations;

internal sealed class RegistryDestination(RegistryClient client, int parallelTransfers) : Destination(client.Repository), IDisposable
{
    private readonly SemaphoreSlim _slots = new(parallelTransfers);
    private readonly Once<Digest, Transfer> _pushes = new();
    private readonly Once<Digest, bool> _confirmations = new();
    private readonly ConcurrentDictionary<Digest, Transfer> _transfers = new();

    public RegistryClient Client => client;

    public override string Description => Repository.ToString();

    /// <summary>Any request will do to connect and to log in.</summary>
    public override Task PrepareAsync(CancellationToken cancellation) => client.HasBlobAsync(Digest.Of(""), cancellation);

    public override Task StageAsync(Layer layer, CancellationToken cancellation) =>
        layer.Blob.Descriptor.IsForeign
            ? Task.CompletedTask
            : _pushes.RunAsync(layer.Blob.Digest, () => PushAsync(layer.Blob, layer.Name, cancellation));

    public override async Task WriteAsync(ImageSet images, IReadOnlyList<string> tags, CancellationToken cancellation)
    {
        var blobs = images.Images.SelectMany(image => image.Layers.Append(image.ConfigAsLayer));
        await Concurrently.ForEachAsync(blobs, StageAsync, cancellation);

        if (images.Root.IsIndex)
        {
            // One after another: Quay fails when two writes of a manifest overlap.
            foreach (var child in images.Images)
            {
                await client.PutManifestAsync(child.Manifest.Digest.ToString(), child.Manifest, cancellation);
            }
        }

        await TagAsync(images.Root, tags, cancellation);
    }

    public async Task TagAsync(Manifest manifest, IReadOnlyList<string> tags, CancellationToken cancellation)
    {
        for (var written = 0; written < tags.Count; written++)
        {
            try
            {
                await client.PutManifestAsync(tags[written], manifest, cancellation);
            }
            catch (ContainerizeException failure) when (written > 0)
            {
                throw new ContainerizeException(
                    failure.Code,
                    $"{failure.Message} These tags were already written: {Wording.List(tags.Take(written))}.",
                    failure
                );
            }
        }
    }

    /// <summary>Whether a blob that an earlier image lists is really there. If so it is not asked for again.</summary>
    public Task<bool> ConfirmAsync(Blob blob, CancellationToken cancellation) =>
        _confirmations.RunAsync(blob.Digest, () => AskForAsync(blob, cancellation));

    public override Transfer TransferOf(Layer layer) => _transfers.GetValueOrDefault(layer.Blob.Digest, Transfer.Reused);

    public void Dispose() => _slots.Dispose();

    private async Task<bool> AskForAsync(Blob blob, CancellationToken cancellation)
    {
        try
        {
            var exists = await InTurnAsync(() => client.HasBlobAsync(blob.Digest, cancellation), cancellation);
            if (exists)
            {
                _pushes.TrySetResult(blob.Digest, Transfer.Reused);
            }

            return exists;
        }
        catch (ContainerizeException)
        {
            // The image may not need this blob. If it does, the push meets the same failure and reports it.
            return false;
        }
    }

    private async Task<Transfer> PushAsync(Blob blob, string name, CancellationToken cancellation) =>
        _transfers[blob.Digest] = await InTurnAsync(() => client.PushBlobAsync(blob, name, cancellation), cancellation);

    private async Task<T> InTurnAsync<T>(Func<Task<T>> exchange, CancellationToken cancellation)
    {
        await _slots.WaitAsync(cancellation);
        try
        {
            return await exchange();
        }
        finally
        {
            _slots.Release();
        }
    }
}
