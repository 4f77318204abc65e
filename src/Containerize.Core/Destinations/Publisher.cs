using Containerize.Core.Concurrency;
using Containerize.Core.Layers;
using Containerize.Core.Oci;

namespace Containerize.Core.Destinations;

/// <summary>Compresses what is not compressed yet, and delivers the result to every destination.</summary>
/// <param name="previous">Only for a build whose one destination is a registry: any other would need a reused blob's bytes.</param>
internal sealed class Publisher(IReadOnlyList<Destination> destinations, LayerCompressor compressor, PreviousImages? previous)
{
    /// <summary>Less than this is compressed sooner than further images are read.</summary>
    private const long WorthSearching = 1 << 20;
    private const int MostEarlyQuestions = 64;
    private readonly Once<Digest, Blob> _blobs = new();
    private readonly Dictionary<Destination, ContainerizeException> _failures = [];

    public delegate Task<IReadOnlyList<string>> TagChooser(Destination destination, CancellationToken cancellation);

    /// <summary>Runs while the layers are hashed.</summary>
    /// <param name="likelyTag">The tag under which the previous build of this image is most likely to be.</param>
    public async Task PrepareAsync(string likelyTag, CancellationToken cancellation)
    {
        await Concurrently.ForEachAsync(
            destinations,
            (destination, token) => AttemptAsync(destination, () => destination.PrepareAsync(token)),
            cancellation
        );
        if (previous is not null && destinations is [RegistryDestination registry])
        {
            // Most layers of the last image will be wanted again, so they are confirmed before the hashes say which.
            var likely = await previous.ReadAsync([likelyTag, ImageReference.DefaultTag], cancellation);
            await Concurrently.ForEachAsync(likely.Take(MostEarlyQuestions), registry.ConfirmAsync, cancellation);
        }
    }

    /// <summary>Returns the images as they were delivered.</summary>
    public async Task<ImageSet> PublishAsync(ImageSet images, TagChooser chooseTags, CancellationToken cancellation)
    {
        if (destinations.Any(destination => destination.NeedsCompression))
        {
            await SearchFurtherAsync(images, cancellation);
            images = images.WithImages(await Concurrently.MapAsync(images.Images, StageAsync, cancellation));
        }

        // Registries go last: a tag there is the one thing that others see at once.
        foreach (var destination in destinations.OrderBy(destination => destination is RegistryDestination))
        {
            await AttemptAsync(destination, async () =>
            {
                destination.Tags = await chooseTags(destination, cancellation);
                await destination.WriteAsync(images, destination.Tags, cancellation);
            });
        }

        return _failures.Count == 0 ? images : throw Failure();
    }

    private static bool IsUncompressed(Layer layer) => layer.Blob.Digest == layer.DiffId;

    private async Task SearchFurtherAsync(ImageSet images, CancellationToken cancellation)
    {
        if (previous is null)
        {
            return;
        }

        var own = images.Images.SelectMany(image => image.Layers).Where(IsUncompressed).ToList();
        var unknown = own.FindAll(layer => previous.Find(layer, compressor.Codec) is null && compressor.Recall(layer) is null);
        if (unknown.Count == own.Count || unknown.Sum(layer => layer.Blob.Size) > WorthSearching)
        {
            await previous.ReadOthersAsync(cancellation);
        }
    }

    /// <summary>What the destination has comes before what the cache has: it needs no upload, whatever compressed it.</summary>
    private async Task<Blob> BlobForAsync(Layer layer, CancellationToken cancellation)
    {
        var known = previous?.Find(layer, compressor.Codec);
        if (known is not null && destinations is [RegistryDestination registry] && await registry.ConfirmAsync(known, cancellation))
        {
            return known;
        }

        return await compressor.CompressAsync(layer, cancellation);
    }

    /// <summary>
    /// The config and the top layers start first: they are what an edit changes, and an upload takes longer than a question.
    /// </summary>
    private async Task<Image> StageAsync(Image image, CancellationToken cancellation)
    {
        Layer[] fromTheTop = [];
        await Concurrently.RunAsync(
            cancellation,
            token => OfferAsync(image.ConfigAsLayer, token),
            async token => fromTheTop = await Concurrently.MapAsync(image.Layers.Reverse(), StageAsync, token)
        );
        return image.WithLayers([.. fromTheTop.Reverse()]);
    }

    private async Task<Layer> StageAsync(Layer layer, CancellationToken cancellation)
    {
        var blob = IsUncompressed(layer) ? await _blobs.RunAsync(layer.DiffId, () => BlobForAsync(layer, cancellation)) : layer.Blob;
        var compressed = layer with { Blob = blob };
        await OfferAsync(compressed, cancellation);
        return compressed;
    }

    private Task OfferAsync(Layer layer, CancellationToken cancellation) =>
        Concurrently.ForEachAsync(
            destinations,
            (destination, token) => AttemptAsync(destination, () => destination.StageAsync(layer, token)),
            cancellation
        );

    /// <summary>One registry that is down does not keep the image from the others. Any other failure ends the build.</summary>
    private async Task AttemptAsync(Destination destination, Func<Task> step)
    {
        lock (_failures)
        {
            if (_failures.ContainsKey(destination))
            {
                return;
            }
        }

        try
        {
            await step();
        }
        catch (ContainerizeException failure) when (destination is RegistryDestination && destinations.Count > 1)
        {
            lock (_failures)
            {
                _failures.TryAdd(destination, failure);
            }
        }
    }

    private ContainerizeException Failure()
    {
        var reached = destinations.Where(destination => !_failures.ContainsKey(destination)).Select(destination => destination.Description);
        var missed = _failures.Select(failure =>
            $"It did not reach {failure.Key.Description}: {failure.Value.Code}: {failure.Value.Message}"
        );
        return new(Codes.PartialPush, $"The image reached: {Wording.List(reached)}. {string.Join(" ", missed)}");
    }
}
