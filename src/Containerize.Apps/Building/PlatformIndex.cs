using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>Joins the images of several platforms into one index.</summary>
internal static class PlatformIndex
{
    public static ImageSet Create(IReadOnlyList<Image> images, SettingValues settings, IReadOnlyList<Destination> destinations)
    {
        if (images.GroupBy(image => image.Platform).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                $"Two of the runtime identifiers give {repeated.Key}, and an index cannot tell them apart. "
                    + "Build glibc and musl images under separate tags."
            );
        }

        // OCI tools read an index in an archive only with OCI types.
        var needsOci = settings[Known.ImageFormat] is null && destinations.Any(destination => destination is ArchiveDestination);
        return ImageSet.IndexOf(images, settings.Annotations("Index"), needsOci);
    }
}
