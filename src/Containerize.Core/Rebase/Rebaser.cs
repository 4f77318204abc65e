using System.Text.Json.Nodes;
using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Oci;
using Containerize.Core.Sources;
using Containerize.Core.Streams;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <param name="Reasons">Why it is stale, for each platform that is; empty for an image that is current.</param>
/// <param name="MoveAsync">Gives the images on their new bases. Nothing is written.</param>
internal sealed record Staleness(IReadOnlyList<string> Reasons, Func<CancellationToken, Task<ImageSet>> MoveAsync);

/// <summary>Compares an image, or each image of an index, with the present version of its base.</summary>
/// <param name="newBase">Null for the base that each image names.</param>
internal sealed class Rebaser(SourceOpener sources, LayerLister lister, SourceReference? newBase)
{
    public async Task<Staleness> ExamineAsync(string name, ImageSet images, CancellationToken cancellation)
    {
        var examined = await Concurrently.MapAsync(images.Images, async (image, token) =>
        {
            var foundation = FoundationOf(name, image, images.Root);
            var reference = newBase ?? SourceReference.Parse(foundation.BaseName
                ?? throw new ContainerizeException(Codes.CannotRebase, $"'{name}' does not record the name of its base. Pass --base."));
            var source = await sources.OpenAsync(reference, image.Platform, token);
            var baseImage = await source.OpenAsync(image.Platform, token);
            return (Image: image, Foundation: foundation, Source: source, Base: baseImage, Reason: foundation.WhyStale(baseImage, source));
        }, cancellation);

        return new(
            [.. examined.Where(one => one.Reason is not null).Select(one => images.Root.IsIndex ? $"{one.Image.Platform}: {one.Reason}" : one.Reason!)],
            async token => images.WithImages(await Concurrently.MapAsync(
                examined, (one, inner) => one.Reason is null ? Task.FromResult(one.Image) : one.Foundation.MoveAsync(one.Base, one.Source, inner), token)));
    }

    private Foundation FoundationOf(string name, Image image, Manifest root)
    {
        if (Recipe.Of(image, name) is { } recipe)
        {
            return new RecipeFoundation(name, image, recipe, lister);
        }

        if (Json.TryParse(image.Config.Labels.GetValueOrDefault(BuildpacksFoundation.Label, "")) is JsonObject metadata && metadata.Field("runImage") is JsonObject)
        {
            return new BuildpacksFoundation(name, image, metadata);
        }

        // Labels are inherited, so with our recipe among them they describe the base's own base.
        var isOurs = ConfigComposer.IsOurs(image.Config.History().LastOrDefault());
        var labels = isOurs || image.Config.Labels.ContainsKey(Recipe.Label) ? new Dictionary<string, string>() : image.Config.Labels;
        return new[] { image.Manifest.Annotations, root.Annotations, labels }.FirstOrDefault(keys => Digest.TryParse(keys.GetValueOrDefault(Annotations.BaseDigest)) is not null) is { } stated
            ? new AnnotatedFoundation(name, image, stated.GetValueOrDefault(Annotations.BaseName), Digest.Parse(stated[Annotations.BaseDigest]), OpenOldBaseAsync)
            : throw new ContainerizeException(Codes.CannotRebase, isOurs
                ? $"'{name}' was built with ContainerGenerateLabels=false, so it does not record its base. Build it again with labels."
                : $"'{name}' does not record its base: it has no {Recipe.Label} label, no OCI base annotations and no buildpacks label. Build it again.");

        async Task<Image> OpenOldBaseAsync(string baseName, Digest digest, CancellationToken cancellation)
        {
            var old = new ImageReference(ImageReference.Parse(baseName).Repository, null, digest);
            return await (await sources.OpenAsync(new SourceReference.InRegistry($"{old}", old), image.Platform, cancellation)).OpenAsync(image.Platform, cancellation);
        }
    }
}
