using Containerize.Core.Layers;
using Containerize.Core.Oci;
using Containerize.Core.Streams;

namespace Containerize.Core.Destinations;

/// <summary>Compresses what is not compressed yet, and delivers the result to every destination.</summary>
internal sealed class Publisher(IReadOnlyList<Destination> destinations, LayerCompressor compressor)
{
    private readonly Dictionary<Destination, ContainerizeException> _failures = [];

    public Task PrepareAsync(CancellationToken cancellation) => Concurrently.ForEachAsync(
        destinations, (destination, token) => AttemptAsync(destination, () => destination.PrepareAsync(token)), cancellation);

    /// <summary>Returns the images as they were delivered.</summary>
    public async Task<ImageSet> PublishAsync(ImageSet images, Func<Destination, IReadOnlyList<string>> tagsFor, CancellationToken cancellation)
    {
        if (destinations.Any(destination => destination.NeedsCompression))
        {
            images = images.WithImages(await Concurrently.MapAsync(
                images.Images,
                async (image, token) => image.WithLayers(await Concurrently.MapAsync(image.Layers, StageAsync, token)),
                cancellation));
        }

        // Registries go last: a tag there is the one thing that others see at once.
        foreach (var destination in destinations.OrderBy(destination => destination is RegistryDestination))
        {
            await AttemptAsync(destination, () => destination.WriteAsync(images, tagsFor(destination), cancellation));
        }

        return _failures.Count == 0 ? images : throw Failure();
    }

    private async Task<Layer> StageAsync(Layer layer, CancellationToken cancellation)
    {
        var compressed = layer.Blob.Digest == layer.DiffId ? layer with { Blob = await compressor.CompressAsync(layer, cancellation) } : layer;
        await Concurrently.ForEachAsync(
            destinations, (destination, token) => AttemptAsync(destination, () => destination.StageAsync(compressed, token)), cancellation);
        return compressed;
    }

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
        var missed = _failures.Select(failure => $"It did not reach {failure.Key.Description}: {failure.Value.Code}: {failure.Value.Message}");
        return new(Codes.PartialPush, $"The image reached: {Wording.List(reached)}. {string.Join(" ", missed)}");
    }
}
