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
    private const int DiskBlockSize = 4096;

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
        var total = 0L;
        var freed = 0L;
        foreach (var file in Files(cache.BlobFolder).Concat(Files(cache.RecordFolder)).OrderByDescending(file => file.LastWriteTimeUtc))
        {
            var size = SizeOf(file);
            total += size;
            if (total > limit && TryDelete(file))
            {
                freed += size;
            }
        }

        return freed;
    }

    private static bool TryDelete(FileInfo file)
    {
        try
        {
            file.Delete();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Another user's, or open in a program that does not share it.
            return false;
        }
    }

    /// <summary>However small, a file takes a block of the disk.</summary>
    private static long SizeOf(FileInfo file) => Math.Max(file.Length, DiskBlockSize);

    private static List<FileInfo> Files(string folder) =>
        Directory.Exists(folder) ? [.. new DirectoryInfo(folder).EnumerateFiles().Where(file => file.Exists)] : [];
}
