namespace Containerize.Core.Oci;

/// <summary>A layer. Its diff ID is the digest of its tar, whichever way the blob is compressed.</summary>
internal sealed record Layer(string Name, Digest DiffId, Blob Blob);

/// <summary>The image of one platform: what every source yields and every destination takes.</summary>
internal sealed record Image(Manifest Manifest, ImageConfig Config, IReadOnlyList<Layer> Layers)
{
    public Platform Platform => Config.Platform;

    public Blob ConfigBlob => new MemoryBlob(Manifest.Family.Config, Config.Bytes);

    /// <summary>For destinations, which take the config's blob the way that they take a layer's.</summary>
    public Layer ConfigAsLayer => new("config", Config.Digest, ConfigBlob);

    /// <summary>Docker's format has no media type for zstd.</summary>
    public static bool NeedsOci(IEnumerable<Layer> layers) => layers.Any(layer => layer.Blob.Codec == Codec.Zstd);

    public static Image Create(
        MediaTypes family,
        ImageConfig config,
        IReadOnlyList<Layer> layers,
        IReadOnlyDictionary<string, string>? annotations = null
    )
    {
        var configDescriptor = new Descriptor(family.Config, config.Digest, config.Bytes.Length);
        var manifest = Manifest.ForImage(
            family,
            configDescriptor,
            layers.Select(layer => layer.Blob.Descriptor),
            annotations ?? new Dictionary<string, string>()
        );
        return new(manifest, config, layers);
    }

    /// <summary>The same image, with the same ID, over other encodings of its layers.</summary>
    public Image WithLayers(IReadOnlyList<Layer> layers) => Create(Manifest.Family, Config, layers, Manifest.Annotations);
}
