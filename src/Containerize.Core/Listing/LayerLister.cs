using System.Formats.Tar;
using Containerize.Core.Archives;
using Containerize.Core.Cache;
using Containerize.Core.Compression;
using Containerize.Core.Files;
using Containerize.Core.Oci;
using Containerize.Core.Streams;
using Containerize.Core.Text;

namespace Containerize.Core.Listing;

/// <summary>Lists what is in layers. A listing is kept under the layer's diff ID, so each layer is downloaded for it once.</summary>
internal sealed class LayerLister(ContentCache cache)
{
    private readonly Once<Digest, IReadOnlyList<ListedEntry>> _listings = new();

    public Task<IReadOnlyList<ListedEntry>[]> ListAsync(IEnumerable<Layer> layers, CancellationToken cancellation) =>
        Concurrently.MapAsync(
            layers,
            (layer, token) => _listings.RunAsync(layer.DiffId, () => ListAsync(layer, token)),
            cancellation,
            limit: 4
        );

    public static async Task<byte[]> ReadFileAsync(Layer layer, string path, CancellationToken cancellation)
    {
        byte[] content = [];
        void Keep(string entryPath, TarEntry entry)
        {
            if (entryPath == path && entry.DataStream is { } data)
            {
                content = UserText.ReadBytes(data, path, UserText.MaxBytes);
            }
        }

        await ScanAsync(layer, Keep, cancellation);
        return content;
    }

    private async Task<IReadOnlyList<ListedEntry>> ListAsync(Layer layer, CancellationToken cancellation)
    {
        var key = $"listing {layer.DiffId}";
        if (cache.ReadRecord(key) is { } record)
        {
            return Decode(record);
        }

        var entries = new List<ListedEntry>();
        void Add(string path, TarEntry entry)
        {
            if (entries.Count >= FolderReader.MaxEntries)
            {
                throw new ContainerizeException(
                    Codes.TooLarge,
                    $"The layer {layer.Blob.Digest} has more than {FolderReader.MaxEntries} entries, too many to list."
                );
            }

            entries.Add(Describe(path, entry, cancellation));
        }

        await ScanAsync(layer, Add, cancellation);
        cache.WriteRecord(key, Encode(entries));
        return entries;
    }

    /// <summary>The tar is checked against the diff ID, or one image could poison the listing of another's layer.</summary>
    private static async Task ScanAsync(Layer layer, Action<string, TarEntry> visit, CancellationToken cancellation)
    {
        await using var blob = await layer.Blob.OpenAsync(cancellation);
        await Concurrently.OnOwnThread(
            () =>
            {
                try
                {
                    using var digester = new Digester();
                    var codec = layer.Blob.Digest == layer.DiffId ? Codec.None : layer.Blob.Codec;
                    using var content = new TeeStream(codec.Decompress(blob), digester);
                    using var tar = new BoundedTarReader(content);
                    while (NextEntry(tar) is { } entry)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        var path = ImagePath.TryResolve(ImagePath.Root, entry.Name);
                        if (entry.EntryType != TarEntryType.GlobalExtendedAttributes && path is { Length: > 1 and <= ImagePath.MaxLength })
                        {
                            visit(path, entry);
                        }
                    }

                    content.CopyTo(Stream.Null);
                    if (digester.Digest != layer.DiffId)
                    {
                        throw new InvalidDataException("its content is not what the image's config says");
                    }
                }
                catch (Exception failure)
                    when (failure
                            is InvalidDataException
                                or EndOfStreamException
                                or FormatException
                                or NotSupportedException
                                or ArgumentException
                                or OverflowException
                                or InvalidOperationException
                    )
                {
                    throw new ContainerizeException(
                        Codes.InvalidImage,
                        $"The layer {layer.Blob.Digest} cannot be read: {Wording.Excerpt(failure.Message).TrimEnd('.')}. "
                            + "Build or copy the image again."
                    );
                }
            },
            cancellation
        );
    }

    /// <summary>Engines take a tar with no closing blocks, or with no bytes at all. One that was cut fails the diff ID check.</summary>
    private static TarEntry? NextEntry(BoundedTarReader tar)
    {
        try
        {
            return tar.GetNextEntry();
        }
        catch (EndOfStreamException)
        {
            return null;
        }
    }

    private static ListedEntry Describe(string path, TarEntry entry, CancellationToken cancellation)
    {
        var (kind, link) = entry.EntryType switch
        {
            TarEntryType.Directory => (EntryKind.Directory, null),
            TarEntryType.SymbolicLink => (EntryKind.Symlink, entry.LinkName),
            TarEntryType.HardLink => (EntryKind.File, ImagePath.TryResolve(ImagePath.Root, entry.LinkName)),
            _ => (EntryKind.File, (string?)null),
        };
        var content = kind == EntryKind.File && link is null ? Digester.Of(entry.DataStream ?? Stream.Null, cancellation) : null;
        var time = entry.ModificationTime.ToUnixTimeSeconds();
        return new(path, kind, (int)entry.Mode & Modes.All, $"{entry.Uid}:{entry.Gid}", entry.Length, time, link, content);
    }

    private static byte[] Encode(List<ListedEntry> entries)
    {
        var record = new MemoryStream();
        using var writer = new BinaryWriter(record);
        foreach (var entry in entries)
        {
            Array.ForEach([entry.Path, entry.Owner, entry.Link ?? "", entry.Content?.ToString() ?? ""], writer.Write);
            Array.ForEach([(long)entry.Kind, entry.Mode, entry.Size, entry.Time], writer.Write7BitEncodedInt64);
        }

        return record.ToArray();
    }

    private static List<ListedEntry> Decode(byte[] record)
    {
        using var reader = new BinaryReader(new MemoryStream(record));
        var entries = new List<ListedEntry>();
        while (reader.BaseStream.Position < record.Length)
        {
            var (path, owner, link, content) = (reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadString());
            long Next() => reader.Read7BitEncodedInt64();
            var (kind, mode, size, time) = ((EntryKind)Next(), (int)Next(), Next(), Next());
            entries.Add(new(path, kind, mode, owner, size, time, link.Length > 0 ? link : null, Digest.TryParse(content)));
        }

        return entries;
    }
}
