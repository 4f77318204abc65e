using Containerize.Core.Oci;

namespace Containerize.Core.Sources;

/// <summary>Picks one of the images in an archive or a layout by the names that tools gave them.</summary>
internal static class ImageChooser
{
    public static T Choose<T>(string source, string? selector, IReadOnlyList<T> images, Func<T, IEnumerable<string>> namesOf)
    {
        // From the most exact reading of the selector to the least.
        Func<string, bool>[] readings = selector is null
            ? []
            :
            [
                name => name == selector,
                name => Parse(name) is { } known && Parse(selector) is { } wanted && known.ToString() == wanted.ToString(),
                name => Parse(name)?.Tag == selector,
                name => Parse(selector) is { Tag: null } wanted && Parse(name)?.Repository == wanted.Repository,
            ];
        var matches = selector is null
            ? images
            : readings
                .Select(matches => images.Where(image => namesOf(image).Any(matches)).ToList())
                .FirstOrDefault(found => found.Count > 0);
        if (matches is [var only])
        {
            return only;
        }

        var names = Wording.List(images.SelectMany(namesOf).Distinct());
        throw matches is null or []
            ? new ContainerizeException(Codes.ImageNotFound, $"'{source}' has no such image. Its names are: {names}.")
            : new ContainerizeException(Codes.AmbiguousImage, $"'{source}' holds several images: {names}. Add ':' and one of these names.");
    }

    private static ImageReference? Parse(string name)
    {
        try
        {
            return ImageReference.Parse(name);
        }
        catch (ContainerizeException)
        {
            return null;
        }
    }
}
