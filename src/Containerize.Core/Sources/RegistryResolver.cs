using System.Text;
using Containerize.Core.Cache;
using Containerize.Core.Credentials;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Sources;

/// <param name="Prefix">The path below which the mirror keeps the registry's repositories; often empty.</param>
internal sealed record Mirror(string Registry, string Host, string Prefix)
{
    public Repository For(Repository original) => new(Host, Prefix.Length == 0 ? original.Path : $"{Prefix}/{original.Path}");
}

/// <summary>Finds what a registry reference points to. A tag is looked up on every online build; a cached digest never.</summary>
internal sealed class RegistryResolver(Registries registries, IReadOnlyList<Mirror> mirrors, ContentCache cache, IBuildLog log)
{
    /// <param name="preferCache">Takes the digest that the tag had last time, if it is known, without asking.</param>
    public async Task<RegistrySource> ResolveAsync(
        ImageReference reference,
        string name,
        CancellationToken cancellation,
        bool preferCache = false
    )
    {
        var offline = registries.Options.Http.Offline;
        var clients = mirrors
            .Where(mirror => mirror.Registry == reference.Repository.Registry)
            .Select(mirror => registries.Open(mirror.For(reference.Repository), Role.Mirror))
            .Append(registries.Open(reference.Repository, Role.Source))
            .ToList();

        if ((reference.Digest is not null || offline || preferCache) && Recall(reference) is { } cached)
        {
            return new(name, cached, clients, cache, offline);
        }

        if (offline)
        {
            throw RegistrySource.NotCached($"the manifest of {name}", cache);
        }

        for (var index = 0; index < clients.Count; index++)
        {
            if (await FindAsync(clients[index], reference, isMirror: index < clients.Count - 1, cancellation) is { } manifest)
            {
                Remember(reference, manifest);
                return new(name, manifest, clients[index..], cache, offline);
            }
        }

        var withDigest = reference.Digest is null ? "" : $" with the digest {reference.Digest}";
        throw new ContainerizeException(Codes.ImageNotFound, $"The image '{name}'{withDigest} does not exist. Check its name and tag.");
    }

    /// <summary>The manifest that the reference pointed to when it was last resolved.</summary>
    public Manifest? Recall(ImageReference reference)
    {
        var digest = reference.Digest ?? Digest.TryParse(Encoding.UTF8.GetString(cache.ReadRecord($"tag {reference}") ?? []));
        return digest is null ? null : RegistrySource.Cached(digest, cache);
    }

    private void Remember(ImageReference reference, Manifest manifest)
    {
        RegistrySource.Remember(manifest, cache);

        // With a digest the tag was not looked up, so nothing is known of what it means.
        if (reference.Digest is null)
        {
            cache.WriteRecord($"tag {reference}", Encoding.UTF8.GetBytes(manifest.Digest.ToString()));
        }
    }

    private async Task<Manifest?> FindAsync(RegistryClient client, ImageReference reference, bool isMirror, CancellationToken cancellation)
    {
        try
        {
            return await client.FindManifestAsync(reference.Selector, cancellation);
        }
        catch (ContainerizeException failure) when (isMirror)
        {
            log.Info($"Passing over the mirror {client.Repository.Registry}: {failure.Message}");
            return null;
        }
    }
}
