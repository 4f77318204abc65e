using Containerize.Core.Streams;
using Microsoft.Win32.SafeHandles;

namespace Containerize.Core.Files;

/// <summary>A stretch of an open file: an entry of an archive. Any number of threads can read slices of one file.</summary>
internal sealed record SliceContent(SafeFileHandle File, long Offset, long Length, string Name) : FileContent
{
    public override string Origin => Name;

    public override Stream Open() => new Reader(this);

    private sealed class Reader(SliceContent slice) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => slice.Length;

        public override long Position { get; set; }

        public override long Seek(long offset, SeekOrigin origin)
        {
            var target =
                offset
                + origin switch
                {
                    SeekOrigin.Current => Position,
                    SeekOrigin.End => Length,
                    _ => 0,
                };
            return Position = target >= 0 ? target : throw new IOException("Cannot seek before the start.");
        }

        public override int Read(Span<byte> buffer)
        {
            var read = RandomAccess.Read(
                slice.File,
                buffer[..(int)Math.Clamp(Length - Position, 0, buffer.Length)],
                slice.Offset + Position
            );
            Position += read;
            return read;
        }
    }
}
