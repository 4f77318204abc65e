using Containerize.Core.Machine;

namespace Containerize.Core.Cache;

internal sealed record CacheUsage(long Bytes, int Blobs, int Records);

/// <summary>
/// Evicts what was used least recently. It is safe beside running builds: they hold open what they are reading, and
/// make again whatever they find missing.
/// </summary>
internal sealed class CachePruner(ContentCache cache)
{
    public const long DefaultLimit = 10L << 30;

    public CacheUsage Measure()
    {
        var (blobs, records) = (Files(cache.BlobFolder), Files(cache.RecordFolder));
        return new(blobs.Concat(records).Sum(SizeOf), blobs.Count, records.Count);
    }

    /// <summary>Returns the number of bytes freed.</summary>
    public long PruneTo(long limit)
    {
        PartialFile.RemoveAbandoned(cache.PartialFolder);
        ScratchFolder.RemoveAbandoned(cache.ScratchFolder);
        long kept = 0,
            freed = 0;
        foreach (var file in Files(cache.BlobFolder).Concat(Files(cache.RecordFolder)).OrderByDescending(file => file.LastWriteTimeUtc))
        {
            var size = SizeOf(file);
            try
            {
                if ((kept += size) > limit)
                {
                    file.Delete();
                    freed += size;
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // Another user's, or open in a program that does not share it.
            }
        }

        return freed;
    }

    /// <summary>However small, a file takes a block of the disk.</summary>
    private static long SizeOf(FileInfo file) => Math.Max(file.Length, 4096);

    private static List<FileInfo> Files(string folder) =>
        Directory.Exists(folder) ? [.. new DirectoryInfo(folder).EnumerateFiles().Where(file => file.Exists)] : [];
}
