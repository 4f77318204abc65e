using System.Collections.Concurrent;
using System.Formats.Tar;
using System.IO.Compression;
using Containerize.Core.Compression;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Archives;

/// <summary>
/// Reads tar and zip archives as entries. Nothing is extracted under its own name: contents are laid end to end in one
/// temporary file, so no entry can reach outside, and names that the host could not store still work. The entries can be
/// read until this is disposed of.
/// </summary>
internal sealed class Unpacker(string temporaryFolder) : IDisposable
{
    private readonly ConcurrentBag<IDisposable> _open = [];

    public List<FileEntry> ReadTar(string path, CancellationToken cancellation) =>
        ReadTar((FileStream)new DiskContent(path).Open(), path, cancellation);

    /// <summary>Plain, gzipped or zstd. It takes over <paramref name="file"/>; a plain tar is read in place.</summary>
    public List<FileEntry> ReadTar(FileStream file, string name, CancellationToken cancellation) => Guarded(name, () =>
        {
            _open.Add(file);
            var start = new byte[4];
            var codec = Codecs.Detect(start.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, start, 0)));
            var (entries, spool) = (new ArchiveEntries(name, file.Length), codec == Codec.None ? null : NewSpool());
            using var decompressed = codec == Codec.None ? null : codec.Decompress(file);
            file.Position = 0;
            using var tar = new BoundedTarReader(decompressed ?? file);
            while (tar.GetNextEntry() is { } entry)
            {
                cancellation.ThrowIfCancellationRequested();
                entries.Count(entry.Length);
                switch (entry.EntryType)
                {
                    case TarEntryType.RegularFile
                    or TarEntryType.V7RegularFile
                    or TarEntryType.ContiguousFile when !entry.Name.EndsWith('/'):
                        entries.AddFile(
                            entry.Name,
                            (int)entry.Mode,
                            spool is not null ? Append(spool, entry.DataStream, entry.Length, $"{name}:{entry.Name}", cancellation)
                                : entry.Length == 0 || entry.DataOffset + entry.Length <= file.Length
                                    ? new(file.SafeFileHandle, Math.Max(entry.DataOffset, 0), entry.Length, $"{name}:{entry.Name}")
                                : throw new EndOfStreamException()
                        );
                        break;
                    case TarEntryType.Directory or TarEntryType.V7RegularFile or TarEntryType.RegularFile:
                        entries.AddDirectory(entry.Name, (int)entry.Mode);
                        break;
                    case TarEntryType.SymbolicLink:
                        entries.AddSymlink(entry.Name, entry.LinkName);
                        break;
                    case TarEntryType.HardLink:
                        entries.AddCopy(entry.Name, entry.LinkName);
                        break;
                }
            }

            // A tar ends with a block of zeros. Without this check, one that is cut between two entries would look whole.
            var end = new byte[512];
            if (
                spool is null
                && (
                    RandomAccess.Read(file.SafeFileHandle, end, Math.Max(file.Length - end.Length, 0)) < end.Length
                    || end.AsSpan().ContainsAnyExcept((byte)0)
                )
            )
            {
                throw new EndOfStreamException();
            }

            // The checksum comes after the tar's end, and is checked only if it is read.
            for (var rest = new byte[64 << 10]; decompressed?.Read(rest) is > 0 and var read;)
            {
                entries.Count(read);
            }

            return entries.ToList() is [_, ..] found ? found : throw new EndOfStreamException();
        });

    public List<FileEntry> ReadZip(FileContent archive, CancellationToken cancellation) => Guarded(archive.Origin, () =>
        {
            using var stream = archive.Open();
            using var zip = new ZipArchive(PrefixedZip.Skip(stream), ZipArchiveMode.Read);
            var (entries, spool) = (new ArchiveEntries(archive.Origin, stream.Length), NewSpool());
            foreach (var entry in zip.Entries)
            {
                entries.Count(entry.Length);
            }

            foreach (var entry in zip.Entries)
            {
                const int TypeBits = 0xF000,
                    Symlink = 0xA000;
                var (path, unix) = (entry.FullName.Replace('\\', '/'), entry.ExternalAttributes >>> 16);
                var mode = (unix & Modes.All) is > 0 and var bits ? bits : (int?)null;
                if (path.EndsWith('/'))
                {
                    entries.AddDirectory(path, mode);
                    continue;
                }

                using var content = new CrcCheckedStream(entry);
                if ((unix & TypeBits) == Symlink)
                {
                    entries.AddSymlink(path, UserText.Read(content, path, ImagePath.MaxLength));
                }
                else
                {
                    entries.AddFile(path, mode, Append(spool, content, entry.Length, $"{archive.Origin}:{path}", cancellation));
                }
            }

            return entries.ToList();
        });

    public void Dispose()
    {
        while (_open.TryTake(out var file))
        {
            file.Dispose();
        }
    }

    private FileStream NewSpool()
    {
        var spool = new PartialFile(temporaryFolder);
        _open.Add(spool);
        return spool.Stream;
    }

    private SliceContent Append(FileStream spool, Stream? content, long length, string name, CancellationToken cancellation)
    {
        var offset = spool.Position;
        using var buffer = System.Buffers.MemoryPool<byte>.Shared.Rent(128 << 10);
        while (spool.Position - offset <= length && content?.Read(buffer.Memory.Span) is > 0 and var read)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                spool.Write(buffer.Memory.Span[..read]);
            }
            catch (IOException failure)
            {
                throw PartialFile.CannotWrite(temporaryFolder, failure);
            }
        }

        return spool.Position - offset == length ? new(spool.SafeFileHandle, offset, length, name) : throw new EndOfStreamException();
    }

    private static List<FileEntry> Guarded(string name, Func<List<FileEntry>> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (failure
                    is InvalidDataException
                        or IOException
                        or FormatException
                        or ArgumentException
                        or NotSupportedException
                        or OverflowException
                        or InvalidOperationException
            )
        {
            var reason = failure is EndOfStreamException ? "it ends too early" : Wording.Excerpt(failure.Message).TrimEnd('.');
            throw new ContainerizeException(
                Codes.DamagedArchive,
                $"'{name}' is cut, damaged or not an archive: {reason}. Build or download it again.",
                failure
            );
        }
    }
}
