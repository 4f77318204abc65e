using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Oci;
using Containerize.Core.Plans;

namespace Containerize.Core.Assembly;

/// <summary>Puts a plan on a base. The new layers are hashed and nothing more: compression waits for a destination that needs it.</summary>
internal static class ImageAssembler
{
    /// <param name="opening">The base, which is still being fetched while the layers are hashed.</param>
    public static async Task<Image> AssembleAsync(ImagePlan plan, Task<Image> opening, CancellationToken cancellation)
    {
        var layers = LayerFitter.Fit(plan.Layers).Select(layer => layer with
        {
            Entries = [.. layer.Entries.Select(entry => ImagePath.IsWithin(entry.Path, plan.AppFolder) ? entry with { Owner = entry.Owner ?? plan.AppOwner } : entry)],
        });
        var added = await TarBlob.HashAsync([.. layers], cancellation);
        var baseImage = await opening;
        var config = ConfigComposer.Compose(baseImage, plan.Config, added, plan.Created);
        return Image.Create(ChooseFormat(plan, baseImage), config, [.. baseImage.Layers, .. added]);
    }

    private static MediaTypes ChooseFormat(ImagePlan plan, Image baseImage) =>
        !baseImage.Layers.Any(layer => layer.Blob.Codec == Codec.Zstd) ? plan.Format ?? baseImage.Manifest.Family
        : plan.Format != MediaTypes.Docker ? MediaTypes.Oci
        : throw new ContainerizeException(Codes.ConflictingSettings, "The base has zstd layers, which Docker's format cannot name. Set ContainerImageFormat=OCI.");
}
