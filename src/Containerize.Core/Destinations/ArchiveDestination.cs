using Containerize.Core.Archives;
using Containerize.Core.Compression;
using Containerize.Core.Concurrency;
using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Core.Destinations;

/// <summary>One file. It is gzipped only when its name says so: several loaders cannot read a gzipped archive.</summary>
internal sealed class ArchiveDestination(string path, Repository repository) : Destination(repository)
{
    public string Path => path;

    public override string Description => path;

    public override Task PrepareAsync(CancellationToken cancellation) => Task.Run(() => PartialFile.EnsureWritable(path), cancellation);

    /// <summary>Base layers are downloaded side by side now, rather than one by one as the archive reaches them.</summary>
    public override async Task StageAsync(Layer layer, CancellationToken cancellation)
    {
        if (layer.Blob is { Origin: not null, Descriptor.IsForeign: false })
        {
            var downloaded = await layer.Blob.OpenAsync(cancellation);
            await downloaded.DisposeAsync();
        }
    }

    public override Task WriteAsync(ImageSet images, IReadOnlyList<string> tags, CancellationToken cancellation) =>
        PartialFile.WriteAsync(path, file => Concurrently.OnOwnThread(() => Write(file, images, tags, cancellation), cancellation));

    private void Write(Stream file, ImageSet images, IReadOnlyList<string> tags, CancellationToken cancellation)
    {
        var isGzipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".tgz", StringComparison.OrdinalIgnoreCase);
        using var gzip = isGzipped ? new ParallelGzip(file) : null;
        ArchiveWriter.WriteHybrid(gzip ?? file, images, Repository, tags, cancellation);
        gzip?.Finish();
    }
}
