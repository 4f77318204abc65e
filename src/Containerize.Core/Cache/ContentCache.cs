using System.Security.Cryptography;
using System.Text;
using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Core.Cache;

/// <summary>
/// Blobs by digest, and small records by key. Nothing is locked: files appear by rename, everything is checked when it
/// is read, and whatever is damaged or gone counts as a miss.
/// </summary>
internal sealed class ContentCache(string root)
{
    /// <summary>Another layout gets another folder, so that an old cache is ignored and never misread.</summary>
    private const string Layout = "v1";

    private long _addedBytes;

    public string Root { get; } = root;

    public long AddedBytes => _addedBytes;

    public string BlobFolder => Path.Combine(Root, Layout, "blobs");

    public string RecordFolder => Path.Combine(Root, Layout, "records");

    public string PartialFolder => Path.Combine(Root, Layout, "partial");

    public string ScratchFolder => Path.Combine(Root, Layout, "scratch");

    /// <summary>The blob, checked and open, so that pruning can no longer take it away; null if it is absent or damaged.</summary>
    public FileStream? TryOpen(Digest digest, CancellationToken cancellation)
    {
        var file = TryOpen(Path.Combine(BlobFolder, digest.Hex));
        if (file is not null && Digester.Of(file, cancellation) == digest)
        {
            file.Position = 0;
            return file;
        }

        file?.Dispose();
        return null;
    }

    /// <summary>Stores what <paramref name="write"/> writes under the digest that it returns, and gives it back open.</summary>
    public async Task<FileStream> AddAsync(Func<FileStream, Task<Digest>> write)
    {
        PartialFile? file = null;
        try
        {
            file = new PartialFile(PartialFolder);
            var digest = await write(file.Stream);
            Publish(file, BlobFolder, digest.Hex);
            Interlocked.Add(ref _addedBytes, file.Stream.Length);
            file.Stream.Position = 0;
            return file.Stream;
        }
        catch (Exception failure)
        {
            file?.Dispose();
            if (failure is IOException or UnauthorizedAccessException)
            {
                throw PartialFile.CannotWrite(Root, failure);
            }

            throw;
        }
    }

    /// <summary>The blob whose digest is the record under <paramref name="key"/>.</summary>
    public FileStream? TryOpenRecorded(string key, CancellationToken cancellation) =>
        ReadRecord(key) is { } digest ? TryOpen(Digest.Parse(Encoding.UTF8.GetString(digest)), cancellation) : null;

    public byte[]? ReadRecord(string key)
    {
        using var file = TryOpen(Path.Combine(RecordFolder, Digest.Of(key).Hex));
        if (file is not { Length: >= SHA256.HashSizeInBytes and < int.MaxValue / 2 })
        {
            return null;
        }

        var checksum = new byte[SHA256.HashSizeInBytes];
        var content = new byte[file.Length - checksum.Length];
        file.ReadExactly(checksum);
        file.ReadExactly(content);
        return checksum.SequenceEqual(Checksum(key, content)) ? content : null;
    }

    public void WriteRecord(string key, byte[] content)
    {
        try
        {
            using var file = new PartialFile(PartialFolder);
            file.Stream.Write([.. Checksum(key, content), .. content]);
            Publish(file, RecordFolder, Digest.Of(key).Hex);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A record only saves work for a later build.
        }
    }

    /// <summary>Covers the key too, so that a record under the wrong name is not believed.</summary>
    private static byte[] Checksum(string key, byte[] content) => Convert.FromHexString(Digest.Of(key + Digest.Of(content)).Hex);

    private static void Publish(PartialFile file, string folder, string name)
    {
        Directory.CreateDirectory(folder);
        var path = Path.Combine(folder, name);
        try
        {
            file.MoveTo(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException && File.Exists(path))
        {
            // Windows will not replace a file that another build has open. It has the same content.
        }
    }

    private static FileStream? TryOpen(string path)
    {
        FileStream? file = null;
        try
        {
            if (File.Exists(path))
            {
                file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

                // The time of last use, by which the cache is pruned.
                File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Pruned just now, or another user's.
        }

        return file;
    }
}
