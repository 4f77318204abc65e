using Containerize.Core.Layers;
using Containerize.Core.Oci;
using Containerize.Core.Plans;

namespace Containerize.Core.Assembly;

/// <summary>Puts a plan on a base. The new layers are hashed and nothing more: compression waits for a destination that needs it.</summary>
internal static class ImageAssembler
{
    /// <summary>Docker's overlay driver stops at 125.</summary>
    public const int MaxLayers = 120;

    public static async Task<Image> AssembleAsync(ImagePlan plan, BaseView baseView, CancellationToken cancellation)
    {
        // Unless fitting has to look into it, the base is still being fetched while the layers are hashed.
        var fitted = await new LayerFitter(plan, baseView).FitAsync(cancellation);
        var added = await TarBlob.HashAsync(fitted, cancellation);
        return Stack(await baseView.Image, added, plan, baseView.Assumptions);
    }

    /// <summary>Takes everything but the layers from <paramref name="plan"/>.</summary>
    public static Image Stack(Image baseImage, IReadOnlyList<Layer> added, ImagePlan plan, IReadOnlyDictionary<string, string> assumptions)
    {
        List<Layer> layers = [.. baseImage.Layers, .. added];
        if (layers.Count > MaxLayers)
        {
            throw new ContainerizeException(
                Codes.TooLarge,
                $"The image would have {layers.Count} layers, and engines run at most about {MaxLayers}. "
                    + "Use fewer ContainerLayer items, or a flatter base."
            );
        }

        var changes = plan.Config;
        var format = ChooseFormat(plan, baseImage, layers);
        var annotations = new Dictionary<string, string>(plan.Annotations);
        if (plan.Records != Recording.Nothing)
        {
            var baseName = plan.Records == Recording.Everything ? changes.BaseName : null;
            var recipe = new Recipe(plan, baseName, baseImage.Manifest.Digest, baseImage.Layers.Count, assumptions);
            changes = changes with { Labels = changes.Labels.SetItem(Recipe.Label, recipe.ToLabel()) };

            // What other tools rebase by. Docker's format has no annotations.
            if (format == MediaTypes.Oci && baseName is not null && changes.LabelsBaseDigest)
            {
                annotations.TryAdd(Annotations.BaseName, baseName);
                annotations.TryAdd(Annotations.BaseDigest, baseImage.Manifest.Digest.ToString());
            }
        }

        return Image.Create(format, ConfigComposer.Compose(baseImage, changes, added, plan.Created), layers, annotations);
    }

    private static MediaTypes ChooseFormat(ImagePlan plan, Image baseImage, List<Layer> layers)
    {
        if (!Image.NeedsOci(layers))
        {
            return plan.Format ?? (plan.PrefersOci ? MediaTypes.Oci : baseImage.Manifest.Family);
        }

        if (plan.Format == MediaTypes.Docker)
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                "The base has zstd layers, which Docker's format cannot name. Set ContainerImageFormat=OCI."
            );
        }

        return MediaTypes.Oci;
    }
}
