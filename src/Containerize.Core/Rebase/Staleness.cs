using Containerize.Core.Concurrency;
using Containerize.Core.Oci;

namespace Containerize.Core.Rebase;

/// <summary>How an image, or each image of an index, stands to its base.</summary>
internal sealed record Staleness(ImageSet Images, IReadOnlyList<Comparison> Comparisons)
{
    /// <summary>Why it is stale, for each platform that is; empty for an image that is current.</summary>
    public IReadOnlyList<string> Reasons =>
        [
            .. Comparisons
                .Where(one => one.WhyStale is not null)
                .Select(one => Images.Root.IsIndex ? $"{one.Image.Platform}: {one.WhyStale}" : one.WhyStale!),
        ];

    /// <summary>Gives the images on their new bases. Nothing is written.</summary>
    public async Task<ImageSet> MoveAsync(bool indexNeedsOci, CancellationToken cancellation)
    {
        var moved = await Concurrently.MapAsync(Comparisons, MoveAsync, cancellation);
        if (!Images.Root.IsIndex)
        {
            return ImageSet.Of(moved[0]);
        }

        // Other builders name the base's index on the image's index. On ours, every annotation is the user's.
        var first = Comparisons[0];
        var annotations = Images.Root.Annotations;
        if (first.Foundation is not RecipeFoundation)
        {
            annotations = AnnotatedFoundation.Renamed(annotations, first.BaseSource.Name, first.BaseSource.Root.Digest);
        }

        return ImageSet.IndexOf(moved, annotations, indexNeedsOci);
    }

    private static Task<Image> MoveAsync(Comparison one, CancellationToken cancellation) =>
        one.WhyStale is null ? Task.FromResult(one.Image) : one.Foundation.MoveAsync(one.Base, one.BaseSource, cancellation);
}
