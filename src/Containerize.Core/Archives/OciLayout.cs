using Containerize.Core.Oci;

namespace Containerize.Core.Archives;

/// <summary>The OCI image layout, in a folder or in an archive.</summary>
internal static class OciLayout
{
    public const string MarkerFile = "oci-layout";
    public const string IndexFile = "index.json";

    public static byte[] Marker => """{"imageLayoutVersion":"1.0.0"}"""u8.ToArray();

    public static string PathOf(Digest digest) => $"blobs/sha256/{digest.Hex}";

    /// <summary>One entry a tag, named twice: skopeo wants the bare tag, containerd and Podman the full name.</summary>
    public static IEnumerable<Descriptor> Entries(Manifest root, Repository repository, IReadOnlyList<string> tags) =>
        tags.Select(tag =>
            root.Descriptor with
            {
                Annotations = new Dictionary<string, string>
                {
                    [Annotations.RefName] = tag,
                    [Annotations.ContainerdName] = $"{repository}:{tag}",
                },
            }
        );

    /// <summary>Everything that the root refers to, and the root, each once.</summary>
    public static IEnumerable<Blob> Blobs(ImageSet images) =>
        images.Images
            .SelectMany(image => image.Layers.Select(layer => layer.Blob).Append(image.ConfigBlob).Append(AsBlob(image.Manifest)))
            .Append(AsBlob(images.Root))
            .Where(blob => !blob.Descriptor.IsForeign)
            .DistinctBy(blob => blob.Digest);

    private static MemoryBlob AsBlob(Manifest manifest) => new(manifest.Descriptor.MediaType, manifest.Bytes);
}
