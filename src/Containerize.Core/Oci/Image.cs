namespace Containerize.Core.Oci;

/// <summary>A layer. Its diff ID is the digest of its tar, whichever way the blob is compressed.</summary>
internal sealed record Layer(string Name, Digest DiffId, Blob Blob);

/// <summary>The image of one platform: what every source yields and every destination takes.</summary>
internal sealed record Image(Manifest Manifest, ImageConfig Config, IReadOnlyList<Layer> Layers)
{
    public Platform Platform => Config.Platform;

    public Blob ConfigBlob => new MemoryBlob(Manifest.Family.Config, Config.Bytes);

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

/// <summary>What a tag points to: one image, or an index of one for each platform.</summary>
internal sealed record ImageSet(Manifest Root, IReadOnlyList<Image> Images)
{
    public static ImageSet Of(Image image) => new(image.Manifest, [image]);

    /// <summary>An index and its images share one family of media types, which is OCI if any of them needs that.</summary>
    public static ImageSet IndexOf(IReadOnlyList<Image> images, IReadOnlyDictionary<string, string> annotations, bool needsOci = false)
    {
        var family = needsOci || images.Any(image => image.Manifest.Family == MediaTypes.Oci) ? MediaTypes.Oci : MediaTypes.Docker;
        List<Image> alike =
        [
            .. images.Select(image =>
                image.Manifest.Family == family ? image : Image.Create(family, image.Config, image.Layers, image.Manifest.Annotations)
            ),
        ];
        return new(
            Manifest.ForIndex(family, alike.Select(image => image.Manifest.Descriptor with { Platform = image.Platform }), annotations),
            alike
        );
    }

    public ImageSet WithImages(IReadOnlyList<Image> images) => Root.IsIndex ? IndexOf(images, Root.Annotations) : Of(images.Single());
}
