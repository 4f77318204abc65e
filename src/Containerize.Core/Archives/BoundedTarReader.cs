using System.Formats.Tar;
using Containerize.Core.Streams;

namespace Containerize.Core.Archives;

/// <summary>
/// Reads a tar that is not trusted. <see cref="TarReader"/> allocates as much as a long name or a PAX header claims to
/// need, up to 2 GB, so each header is looked at on its way there. The stream is left open.
/// </summary>
internal sealed class BoundedTarReader : IDisposable
{
    /// <summary>Go's limit, and so that of the engines.</summary>
    private const int MostMetadataBytes = 1 << 20;

    private readonly HeaderWatch _watch;
    private readonly TarReader _reader;
    private TarEntry? _current;

    public BoundedTarReader(Stream tar)
    {
        _watch = new(tar);
        _reader = new(_watch);
    }

    /// <summary>The framework's archive readers have no one exception for malformed input.</summary>
    public static bool MeansDamage(Exception failure) =>
        failure is InvalidDataException or EndOfStreamException or FormatException or OverflowException
            or ArgumentException or NotSupportedException or InvalidOperationException;

    public TarEntry? GetNextEntry()
    {
        // Passing over content is done first, so that none of it is taken for a header.
        if (!_watch.CanSeek && _current?.DataStream is { CanRead: true } unread)
        {
            unread.CopyTo(Stream.Null);
        }

        _watch.ExpectsHeader = true;
        _current = _reader.GetNextEntry();
        _watch.ExpectsHeader = false;
        return _current;
    }

    public void Dispose()
    {
        _reader.Dispose();
        _watch.Dispose();
    }

    private sealed class HeaderWatch(Stream tar) : ReadOnlyStream
    {
        private const int HeaderSize = 512;
        private const int SizeAt = 124;
        private const int SizeLength = 12;
        private const int TypeAt = 156;
        private long _unreadMetadata;

        public bool ExpectsHeader { get; set; }

        public override bool CanSeek => tar.CanSeek;

        public override long Length => tar.Length;

        public override long Position
        {
            get => tar.Position;
            set => tar.Position = value;
        }

        public override long Seek(long offset, SeekOrigin origin) => tar.Seek(offset, origin);

        public override int Read(Span<byte> buffer)
        {
            if (!ExpectsHeader || _unreadMetadata > 0 || buffer.Length != HeaderSize)
            {
                var passed = tar.Read(buffer);
                _unreadMetadata = Math.Max(_unreadMetadata - passed, 0);
                return passed;
            }

            var read = tar.ReadAtLeast(buffer, HeaderSize, throwOnEndOfStream: false);
            if (read == HeaderSize && IsMetadata((TarEntryType)buffer[TypeAt]))
            {
                _unreadMetadata = MetadataSize(buffer.Slice(SizeAt, SizeLength));
            }

            return read;
        }

        private static bool IsMetadata(TarEntryType type) =>
            type is TarEntryType.LongPath or TarEntryType.LongLink
                or TarEntryType.ExtendedAttributes or TarEntryType.GlobalExtendedAttributes;

        /// <summary>The field holds octal digits, or else a first byte with its top bit set and a binary number.</summary>
        private static long MetadataSize(ReadOnlySpan<byte> field)
        {
            var isBinary = field[0] >= 0x80;
            var size = 0L;
            foreach (var value in isBinary ? field[1..] : field)
            {
                if (isBinary)
                {
                    size = (size << 8) + value;
                }
                else if (char.IsAsciiDigit((char)value))
                {
                    size = (size << 3) + (value - '0');
                }

                if (size > MostMetadataBytes)
                {
                    throw new InvalidDataException($"an entry's name or attributes are larger than {Wording.Size(MostMetadataBytes)}");
                }
            }

            return size;
        }
    }
}
