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
        var bases = result.Built.Select(built => built.BaseDigest).OfType<Digest>().Select(digest => new NamedBase(result.Base, digest));
        var packages = result.Built.SelectMany(built => built.Packages);
        foreach (var destination in result.Destinations)
        {
            await WriteAsync(destination, root, CycloneDx.Create(destination.Repository.Path, root.Digest, bases, packages), cancellation);
        }
    }

    /// <summary>Gives a rebased image the SBOM that it had, with the new bases. The image is written, so nothing here fails.</summary>
    public async Task CarryOverAsync(
        SourceReference reference,
        ImageSource old,
        Destination destination,
        Manifest rebased,
        IEnumerable<NamedBase> bases,
        CancellationToken cancellation
    )
    {
        try
        {
            if (await FindAsync(reference, old, old.Root.Digest, cancellation) is { } document)
            {
                var carried = CycloneDx.Rebase(document, rebased.Digest, bases)
                    ?? throw new ContainerizeException(
                        Codes.NoSbom,
                        "Another tool made it, and it may list the old base's packages. Make it again."
                    );
                await WriteAsync(destination, rebased, carried, cancellation);
            }
        }
        catch (ContainerizeException failure)
        {
            session.Log.Warn(Codes.NoSbom, $"'{reference}' itself was rebased, but its SBOM was not carried over. {failure.Message}");
        }
    }

    /// <param name="image">The image of an index to look at, if nothing is attached to the index.</param>
    public async Task<byte[]> ReadAsync(SourceReference reference, ImageSource source, Image image, CancellationToken cancellation)
    {
        foreach (var subject in new[] { source.Root.Digest, image.Manifest.Digest }.Distinct())
        {
            if (await FindAsync(reference, source, subject, cancellation) is { } document)
            {
                return document;
            }
        }

        throw new ContainerizeException(Codes.NoSbom, $"'{source.Name}' has no CycloneDX SBOM. Build it with ContainerSbom=true.");
    }

    private async Task<byte[]?> FindAsync(SourceReference reference, ImageSource source, Digest subject, CancellationToken cancellation)
    {
        if (source is RegistrySource registry)
        {
            var attached = await new Referrers(registry.Client).FindAsync(subject, CycloneDx.MediaType, cancellation);
            return attached is null ? null : await source.BlobOf(attached).ReadAllAsync(MaxBytes, cancellation);
        }

        var file = reference switch
        {
            SourceReference.Archive archive => Beside(session.Sources.Local.Locate(archive).Path),
            SourceReference.Layout layout => Within(session.Sources.Local.Locate(layout).Path, subject),
            _ => null,
        };

        // A later build without an SBOM leaves the earlier one's file beside the archive.
        var document = File.Exists(file) ? UserText.ReadFileBytes(file) : null;
        return document is not null && CycloneDx.Describes(document, subject) ? document : null;
    }

    private async Task WriteAsync(Destination destination, Manifest subject, byte[] document, CancellationToken cancellation)
    {
        try
        {
            await StoreAsync(destination, subject, document, cancellation);
        }
        catch (ContainerizeException failure) when (destination is RegistryDestination or EngineDestination)
        {
            session.Log.Warn(
                Codes.NoSbom,
                $"The image itself was pushed to {destination.Description}, but its SBOM was not attached. {failure.Message}"
            );
        }
    }

    private static Task StoreAsync(Destination destination, Manifest subject, byte[] document, CancellationToken cancellation) =>
        destination switch
        {
            RegistryDestination registry =>
                new Referrers(registry.Client).AttachAsync(subject, new(CycloneDx.MediaType, document), cancellation),
            ArchiveDestination archive => PartialFile.WriteAsync(Beside(archive.Path), document, cancellation),
            LayoutDestination layout => PartialFile.WriteAsync(Within(layout.Description, subject.Digest), document, cancellation),
            _ => throw new ContainerizeException(Codes.NoSbom, "An engine has no place for one: write an archive to get it as a file."),
        };

    private static string Beside(string archive) => $"{archive}.cdx.json";

    private static string Within(string layout, Digest image) => Path.Combine(layout, $"sha256-{image.Hex}.cdx.json");
}
