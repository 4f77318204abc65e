using System.Buffers;
using Containerize.Core.Cache;
using Containerize.Core.Compression;
using Containerize.Core.Concurrency;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Layers;

/// <summary>Compresses each distinct layer once, and remembers the result under its diff ID and the recipe.</summary>
internal sealed class LayerCompressor(ContentCache cache, Codec codec, IBuildLog log)
{
    /// <summary>One layer already uses every core; a second fills the gaps while the first reads its files.</summary>
    private static readonly SemaphoreSlim Slots = new(2);
    private readonly Once<Digest, Blob> _compressed = new();
    private readonly ArrayPool<byte> _buffers = ArrayPool<byte>.Create(2 * ParallelZstd.BlockSize, maxArraysPerBucket: 40);

    public Codec Codec => codec;

    /// <summary>The blob that this layer became in an earlier build. Its bytes are not read, or needed, until it is opened.</summary>
    public Blob? Recall(Layer layer) =>
        cache.ReadRecord(Key(layer)) is { } record ? new CompressedBlob(Descriptor.FromJson(Json.TryParse(record)), layer, this) : null;

    public Task<Blob> CompressAsync(Layer layer, CancellationToken cancellation) =>
        _compressed.RunAsync(layer.DiffId, async () => Recall(layer) ?? await CompressAnewAsync(layer, cancellation));

    private async Task<Blob> CompressAnewAsync(Layer layer, CancellationToken cancellation)
    {
        var (descriptor, content) = await StoreAsync(layer, cancellation);
        await content.DisposeAsync();
        return new CompressedBlob(descriptor, layer, this);
    }

    private string Key(Layer layer) => $"layer {layer.DiffId} {codec.Recipe()}";

    private async Task<(Descriptor Descriptor, Stream Content)> StoreAsync(Layer layer, CancellationToken cancellation)
    {
        await Slots.WaitAsync(cancellation);
        try
        {
            log.Detail($"Compressing the layer '{layer.Name}' ({Wording.Size(layer.Blob.Size)})");
            Digest? digest = null;
            var content = await cache.AddAsync(async file =>
                digest = await Concurrently.OnOwnThread(() => Compress(layer, file, cancellation), cancellation)
            );
            var descriptor = new Descriptor(MediaTypes.Oci.Layer(codec)!, digest!, content.Length);
            cache.WriteRecord(Key(layer), descriptor.ToJson().ToBytes());
            return (descriptor, content);
        }
        finally
        {
            Slots.Release();
        }
    }

    private Digest Compress(Layer layer, Stream file, CancellationToken cancellation)
    {
        using var digester = new Digester(file);
        using var compressor = codec.Compressor(digester, _buffers);
        layer.Blob.CopyTo(compressor, cancellation);
        compressor.Finish();
        return digester.Digest;
    }

    /// <summary>A blob that was pruned or damaged is compressed again; the recipe gives the same bytes.</summary>
    private async Task<Stream> OpenAsync(Digest digest, Layer layer, CancellationToken cancellation)
    {
        if (cache.TryOpen(digest, cancellation) is { } cached)
        {
            return cached;
        }

        var (descriptor, content) = await StoreAsync(layer, cancellation);
        if (descriptor.Digest == digest)
        {
            return content;
        }

        await content.DisposeAsync();
        throw new ContainerizeException(
            Codes.DigestMismatch,
            $"The cache '{cache.Root}' held another machine's digest for the layer '{layer.Name}'. That is corrected now: build again."
        );
    }

    private sealed class CompressedBlob(Descriptor descriptor, Layer layer, LayerCompressor compressor) : Blob(descriptor)
    {
        public override Task<Stream> OpenAsync(CancellationToken cancellation) => compressor.OpenAsync(Digest, layer, cancellation);
    }
}
