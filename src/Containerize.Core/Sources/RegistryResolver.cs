using System.Text;
using Containerize.Core.Cache;
using Containerize.Core.Credentials;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Sources;

/// <summary>Finds what a registry reference points to. A tag is looked up on every online build; a cached digest never.</summary>
internal sealed class RegistryResolver(Registries registries, ContentCache cache)
{
    public async Task<RegistrySource> ResolveAsync(ImageReference reference, string name, CancellationToken cancellation)
    {
        var client = registries.Open(reference.Repository, Role.Source);
        var manifest = (reference.Digest is null ? null : RegistrySource.Cached(reference.Digest, cache))
            ?? await client.FindManifestAsync(reference.Selector, cancellation)
            ?? throw new ContainerizeException(Codes.ImageNotFound, $"The image '{name}' does not exist. Check its name and tag.");
        RegistrySource.Remember(manifest, cache);
        cache.WriteRecord($"tag {reference}", Encoding.UTF8.GetBytes(manifest.Digest.ToString()));
        return new(name, manifest, client, cache, offline: false);
    }
}
