using System.Text.Json.Nodes;
using Containerize.Core.Assembly;
using Containerize.Core.Concurrency;
using Containerize.Core.Listing;
using Containerize.Core.Oci;
using Containerize.Core.Sources;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>The image of one platform beside the present version of its base.</summary>
/// <param name="WhyStale">Null for an image that is on that base.</param>
internal sealed record Comparison(Image Image, Foundation Foundation, ImageSource BaseSource, Image Base, string? WhyStale);

/// <summary>Compares an image, or each image of an index, with the present version of its base.</summary>
/// <param name="newBase">Null for the base that each image names.</param>
internal sealed class Rebaser(SourceOpener sources, LayerLister lister, SourceReference? newBase)
{
    public async Task<Staleness> ExamineAsync(SourceReference place, ImageSet images, CancellationToken cancellation) =>
        new(images, await Concurrently.MapAsync(images.Images, (one, token) => CompareAsync(place, one, images.Root, token), cancellation));

    private async Task<Comparison> CompareAsync(SourceReference place, Image image, Manifest root, CancellationToken cancellation)
    {
        var foundation = FoundationOf(place, image, root);
        var reference = newBase ?? RecordedBase(place.Text, foundation);
        var source = await sources.OpenAsync(reference, image.Platform, cancellation);
        var baseImage = await source.OpenAsync(image.Platform, cancellation);
        return new(image, foundation, source, baseImage, foundation.WhyStale(baseImage, source));
    }

    private static SourceReference RecordedBase(string name, Foundation foundation) =>
        foundation.BaseName is { } baseName
            ? SourceReference.Parse(baseName)
            : throw new ContainerizeException(Codes.CannotRebase, $"'{name}' does not record the name of its base. Pass --base.");

    private Foundation FoundationOf(SourceReference place, Image image, Manifest root)
    {
        var name = place.Text;
        if (Recipe.Of(image, name) is { } recipe)
        {
            var prefersOci = place is SourceReference.Layout || root is { IsIndex: true, Annotations.Count: > 0 };
            return new RecipeFoundation(name, image, recipe, prefersOci, lister);
        }

        // Labels are inherited. On an image of ours, or of another builder on top of ours, they describe the base's own base.
        var isOurs = ConfigComposer.Composed(image.Config);
        var isOnOurs = image.Config.Labels.ContainsKey(Recipe.Label);
        var labels = isOurs || isOnOurs ? new Dictionary<string, string>() : image.Config.Labels;
        if (
            image.Config.LabelJson(BuildpacksFoundation.Label) is JsonObject metadata
            && metadata.Field("runImage") is JsonObject
            && !isOurs
            && !IsBelowOurLayers(metadata.Field("runImage").Text("topLayer"), image.Config)
        )
        {
            return new BuildpacksFoundation(name, image, metadata);
        }

        // Some tools copy the annotations of the image that they add a layer to.
        var inherited = Recipe.BaseDigestIn(image.Config);
        foreach (var keys in new[] { image.Manifest.Annotations, root.Annotations, labels })
        {
            if (Digest.TryParse(keys.GetValueOrDefault(Annotations.BaseDigest)) is { } digest && digest != inherited)
            {
                return new AnnotatedFoundation(name, image, keys.GetValueOrDefault(Annotations.BaseName), digest, sources);
            }
        }

        var why = (isOurs, isOnOurs) switch
        {
            (true, _) => "it was built with ContainerGenerateLabels=false. Build it again with labels",
            (_, true) => $"its {Recipe.Label} label is inherited from the image that it was built on. Build it again",
            _ => $"it has no {Recipe.Label} label, no OCI base annotations and no buildpacks label. Build it again",
        };
        throw new ContainerizeException(Codes.CannotRebase, $"'{name}' does not record its base: {why}.");
    }

    /// <summary>A run image may be one of ours, but a lifecycle label from below our layers is inherited.</summary>
    private static bool IsBelowOurLayers(string? topLayer, ImageConfig config) =>
        config
            .History()
            .Where(ImageConfig.MakesLayer)
            .Skip(BuildpacksFoundation.CountLayersUpTo(topLayer, config))
            .Any(ConfigComposer.IsOurs);
}
