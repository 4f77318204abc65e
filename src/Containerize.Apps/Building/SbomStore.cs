using Containerize.Apps.Sbom;
using Containerize.Core.Destinations;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Sources;
using Containerize.Core.Text;

namespace Containerize.Apps.Building;

/// <summary>Where an image's SBOM is kept: attached to it in a registry, and beside it on disk.</summary>
internal sealed class SbomStore(Session session)
{
    private const int MaxBytes = 128 << 20;

    public async Task WriteAsync(BuildResult result, CancellationToken cancellation)
    {
        var root = result.Images.Root;
        foreach (var destination in result.Destinations)
        {
            var document = CycloneDx.Create(
                destination.Repository.Path, root.Digest, result.Base, result.Built.Select(built => built.BaseDigest).OfType<Digest>(), result.Built.SelectMany(built => built.Packages));
            try
            {
                await (destination switch
                {
                    RegistryDestination registry => new Referrers(registry.Client).AttachAsync(root, new(CycloneDx.MediaType, document), cancellation),
                    ArchiveDestination archive => PartialFile.WriteAsync(Beside(archive.Path), document, cancellation),
                    LayoutDestination layout => PartialFile.WriteAsync(Within(layout.Description, root.Digest), document, cancellation),
                    _ => throw new ContainerizeException(Codes.NoSbom, "An engine has no place for one."),
                });
            }
            catch (ContainerizeException failure) when (destination is RegistryDestination or EngineDestination)
            {
                session.Log.Warn(Codes.NoSbom, $"The image itself was pushed to {destination.Description}, but its SBOM was not attached. {failure.Message}");
            }
        }
    }

    /// <param name="image">The image of an index to look at, if nothing is attached to the index.</param>
    public async Task<byte[]> ReadAsync(SourceReference reference, ImageSource source, Image image, CancellationToken cancellation)
    {
        foreach (var subject in new[] { source.Root.Digest, image.Manifest.Digest }.Distinct())
        {
            if (source is RegistrySource registry && await new Referrers(registry.Client).FindAsync(subject, CycloneDx.MediaType, cancellation) is { } attached)
            {
                return await source.BlobOf(attached).ReadAllAsync(MaxBytes, cancellation);
            }
        }

        var file = reference is not SourceReference.OnDisk local ? null
            : local is SourceReference.Archive ? Beside(session.Sources.Local.Locate(local).Path)
            : Within(session.Sources.Local.Locate(local).Path, source.Root.Digest);
        return File.Exists(file) && UserText.ReadFileBytes(file) is var document && CycloneDx.Describes(document, source.Root.Digest)
            ? document
            : throw new ContainerizeException(Codes.NoSbom, $"'{source.Name}' has no CycloneDX SBOM. Build it with ContainerSbom=true.");
    }

    private static string Beside(string archive) => $"{archive}.cdx.json";

    private static string Within(string layout, Digest image) => Path.Combine(layout, $"sha256-{image.Hex}.cdx.json");
}
