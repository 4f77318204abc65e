using Containerize.Core.Cache;
using Containerize.Core.Concurrency;
using Containerize.Core.Oci;

namespace Containerize.Core.Registry;

/// <summary>An image in a registry. Whatever is named by digest is kept in the cache, and asked for only when it is not there.</summary>
/// <param name="clients">Asked in order: mirrors, then the registry itself.</param>
internal sealed class RegistrySource(string name, Manifest root, IReadOnlyList<RegistryClient> clients, ContentCache cache, bool offline)
    : ImageSource(name, root)
{
    private readonly Once<Digest, Digest> _downloads = new();

    public RegistryClient Client => clients[0];

    /// <summary>What a tag of the client's repository points to now; none if there is no such tag.</summary>
    public static async Task<IReadOnlyList<Image>> ImagesUnderAsync(
        RegistryClient client,
        string tag,
        ContentCache cache,
        CancellationToken cancellation
    )
    {
        if (await client.FindManifestAsync(tag, cancellation) is not { } root)
        {
            return [];
        }

        var source = new RegistrySource($"{client.Repository}:{tag}", root, [client], cache, offline: false);
        return (await source.OpenAllAsync(cancellation)).Images;
    }

    public static Manifest? Cached(Digest digest, ContentCache cache) =>
        cache.ReadRecord($"manifest {digest}") is { } bytes && Digest.Of(bytes) == digest ? Manifest.Parse(bytes, digest.ToString()) : null;

    public static void Remember(Manifest manifest, ContentCache cache) => cache.WriteRecord($"manifest {manifest.Digest}", manifest.Bytes);

    public static ContainerizeException NotCached(string what, ContentCache cache) =>
        new(
            Codes.Offline,
            $"ContainerOffline is set, but {what} is not in the cache '{cache.Root}'. Build once online, to an archive, with this cache."
        );

    public override Blob BlobOf(Descriptor descriptor) => new RegistryBlob(descriptor, this);

    public override async Task<Manifest> ReadManifestAsync(Descriptor descriptor, CancellationToken cancellation)
    {
        if (Cached(descriptor.Digest, cache) is { } cached)
        {
            return cached;
        }

        if (offline)
        {
            throw NotCached($"the manifest for {descriptor.Platform} of {Name}", cache);
        }

        var manifest = await FromAnyAsync(async client =>
            await client.FindManifestAsync(descriptor.Digest.ToString(), cancellation)
            ?? throw new ContainerizeException(
                Codes.ImageNotFound,
                $"{Name} lists the manifest {descriptor.Digest}, but the registry does not have it. Push or mirror the image again."
            )
        );
        Remember(manifest, cache);
        return manifest;
    }

    private async Task<Stream> OpenAsync(Descriptor blob, CancellationToken cancellation)
    {
        if (cache.TryOpen(blob.Digest, cancellation) is { } cached)
        {
            return cached;
        }

        // Callers that want the same blob wait for one download, and fetch it themselves only if it was pruned since.
        Stream? downloaded = null;
        await _downloads.RunAsync(blob.Digest, async () =>
        {
            downloaded = await DownloadAsync(blob, cancellation);
            return blob.Digest;
        });
        return downloaded ?? cache.TryOpen(blob.Digest, cancellation) ?? await DownloadAsync(blob, cancellation);
    }

    private Task<FileStream> DownloadAsync(Descriptor blob, CancellationToken cancellation)
    {
        if (offline)
        {
            throw NotCached($"the blob {blob.Digest} of {Name}", cache);
        }

        return FromAnyAsync(client => cache.AddAsync(async file =>
        {
            await client.DownloadAsync(blob, file, cancellation);
            return blob.Digest;
        }));
    }

    private async Task<T> FromAnyAsync<T>(Func<RegistryClient, Task<T>> fetch)
    {
        for (var index = 0; ; index++)
        {
            try
            {
                return await fetch(clients[index]);
            }
            catch (ContainerizeException) when (index < clients.Count - 1)
            {
                // Content that is named by its digest is the same from whoever has it.
            }
        }
    }

    private sealed class RegistryBlob(Descriptor descriptor, RegistrySource source) : Blob(descriptor)
    {
        public override Repository Origin => source.Client.Repository;

        public override Task<Stream> OpenAsync(CancellationToken cancellation) => source.OpenAsync(Descriptor, cancellation);
    }
}
