using System.Text;
using System.Text.Json.Nodes;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Cache;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>
/// Keeps a buildpack's cache layers between builds, as one tar in the ordinary cache. They are so checked, evicted and
/// shared safely like any other blob, and come back all together or not at all.
/// </summary>
/// <param name="project">Tells one application's layers from another's.</param>
internal sealed class LayerStore(ContentCache cache, Unpacker unpacker, string project)
{
    public void Restore(Buildpack buildpack, string layersFolder, CancellationToken cancellation)
    {
        if (cache.TryOpenRecorded(Key(buildpack), cancellation) is { } saved)
        {
            DiskCopy.Write(unpacker.ReadTar(saved, $"the cached layers of {buildpack}", cancellation), layersFolder, cancellation);
        }
    }

    public async Task SaveAsync(
        Buildpack buildpack,
        string layersFolder,
        IEnumerable<BuildpackLayer> layers,
        CancellationToken cancellation
    )
    {
        var tree = new FolderReader(layersFolder);
        var entries = layers
            .Where(layer => layer.IsCached && Directory.Exists(layer.Folder))
            .SelectMany(layer => EntriesOf(layer, tree))
            .Append(tree.Find("/store.toml") ?? FileEntry.Generated("/store.toml", ""))
            .OrderBy(entry => entry.Path, StringComparer.Ordinal);
        await using var saved = await cache.AddAsync(file =>
        {
            using var digester = new Digester(file);
            LayerTar.Write(entries, digester, cancellation);
            cache.WriteRecord(Key(buildpack), Encoding.UTF8.GetBytes(digester.Digest.ToString()));
            return Task.FromResult(digester.Digest);
        });
    }

    private static IEnumerable<FileEntry> EntriesOf(BuildpackLayer layer, FolderReader tree)
    {
        // From API 0.6 on a buildpack must claim a restored layer again, so its flags are not kept.
        var descriptor = ((JsonObject)layer.Descriptor.DeepClone()).With("types", null);
        var folder = $"/{layer.Name}";
        return tree.Read(folder)
            .Select(DiskCopy.WithExecutableBit)
            .Append(FileEntry.Directory(folder))
            .Append(FileEntry.Generated($"{folder}.toml", Toml.Write(descriptor)));
    }

    private string Key(Buildpack buildpack) => $"buildpack layers {buildpack.Id} {project}";
}
