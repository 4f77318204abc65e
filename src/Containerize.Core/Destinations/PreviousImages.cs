using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Containerize.Core.Cache;
using Containerize.Core.Concurrency;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Destinations;

/// <summary>
/// The layers of the images that a repository already has, by diff ID. A runner with an empty cache then needs neither to
/// compress nor to download what has not changed. Whatever goes wrong here only costs that saving.
/// </summary>
internal sealed partial class PreviousImages(RegistryClient client, ContentCache cache, IBuildLog log)
{
    public const int MostOtherTags = 5;
    private readonly ConcurrentDictionary<(Digest DiffId, Codec Codec), Blob> _known = new();
    private readonly HashSet<string> _seen = [];

    public Blob? Find(Layer layer, Codec codec) => _known.GetValueOrDefault((layer.DiffId, codec));

    /// <summary>Reads the tags side by side. Where two images have the same layer, the earlier tag's blob wins.</summary>
    /// <returns>The blobs under the first tag that exists.</returns>
    public async Task<IEnumerable<Blob>> ReadAsync(IEnumerable<string> tags, CancellationToken cancellation)
    {
        Task<IReadOnlyList<Image>> ImagesAsync(string tag, CancellationToken token) =>
            OrNothingAsync(() => RegistrySource.ImagesUnderAsync(client, tag, cache, token));

        var found = await Concurrently.MapAsync([.. tags.Where(_seen.Add)], ImagesAsync, cancellation);
        foreach (var layer in found.SelectMany(StoredLayers))
        {
            // Only the digest and the size are taken over: another builder's annotations would change our manifest.
            _known.TryAdd((layer.DiffId, layer.Blob.Codec), new Known(layer.Blob));
        }

        return StoredLayers(found.FirstOrDefault(images => images.Count > 0) ?? []).Select(layer => layer.Blob);
    }

    /// <summary>A registry does not say which tags are newest, so those with the highest numbers are taken.</summary>
    public async Task ReadOthersAsync(CancellationToken cancellation)
    {
        var tags = await OrNothingAsync(() => client.ListTagsAsync(cancellation, mostPages: 1));
        var others = tags.Where(tag => ImageReference.IsValidTag(tag) && !tag.StartsWith("sha256-", StringComparison.Ordinal))
            .Except(_seen)
            .OrderByDescending(WithPaddedNumbers, StringComparer.Ordinal);
        await ReadAsync(others.Take(MostOtherTags), cancellation);
    }

    private static IEnumerable<Layer> StoredLayers(IReadOnlyList<Image> images) =>
        images.SelectMany(image => image.Layers).Where(layer => !layer.Blob.Descriptor.IsForeign);

    /// <summary>Sorts as text the way that its numbers do: 1.10 after 1.9.</summary>
    private static string WithPaddedNumbers(string tag) => Number().Replace(tag, number => number.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();

    private async Task<IReadOnlyList<T>> OrNothingAsync<T>(Func<Task<IReadOnlyList<T>>> read)
    {
        try
        {
            return await read();
        }
        catch (ContainerizeException failure)
        {
            log.Detail($"Reusing nothing from an earlier image: {failure.Message}");
            return [];
        }
    }

    private sealed class Known(Blob stored) : Blob(new(stored.Descriptor.MediaType, stored.Digest, stored.Size))
    {
        public override Task<Stream> OpenAsync(CancellationToken cancellation) => stored.OpenAsync(cancellation);
    }
}
