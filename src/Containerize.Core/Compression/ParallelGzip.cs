using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Containerize.Core.Compression;

/// <summary>One ordinary gzip member, made of deflate blocks that each end on a byte boundary and so can be joined.</summary>
internal sealed class ParallelGzip : BlockCompressor
{
    public const int BlockSize = 1 << 20;

    /// <summary>Level 4 takes half as long again for 6% fewer bytes; level 1 gives a quarter more bytes.</summary>
    public const int Level = 2;
    private readonly Crc32 _crc = new();
    private uint _length;

    public ParallelGzip(Stream output, int? cores = null, ArrayPool<byte>? buffers = null)
        : base(output, BlockSize, cores, buffers) => output.Write(Header);

    /// <summary>Deflate; no name, no time, no flags; operating system unknown.</summary>
    private static ReadOnlySpan<byte> Header => [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _crc.Append(buffer);
        _length += (uint)buffer.Length;
        base.Write(buffer);
    }

    public override void Finish()
    {
        base.Finish();

        // An empty final block, then the CRC and the length modulo 2^32.
        Span<byte> trailer = [0x03, 0x00, 0, 0, 0, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(trailer[2..], _crc.GetCurrentHashAsUInt32());
        BinaryPrimitives.WriteUInt32LittleEndian(trailer[6..], _length);
        Output.Write(trailer);
    }

    protected override int Compress(ReadOnlySpan<byte> block, byte[] destination) =>
        Deflate(block, destination, IsWorthCompressing(block, destination) ? Level : 0);

    /// <summary>
    /// Deflate is slowest on what it cannot shrink, such as media, jars and model weights. A few samples tell that at a
    /// fraction of the cost, and the block is then stored.
    /// </summary>
    private static bool IsWorthCompressing(ReadOnlySpan<byte> block, byte[] scratch)
    {
        const int Samples = 8;
        const int SampleSize = 4 << 10;
        const int LargestUsefulResult = SampleSize * 97 / 100;
        if (block.Length < BlockSize)
        {
            return true;
        }

        for (var start = 0; start < BlockSize; start += BlockSize / Samples)
        {
            if (Deflate(block.Slice(start, SampleSize), scratch, Level) < LargestUsefulResult)
            {
                return true;
            }
        }

        return false;
    }

    private static int Deflate(ReadOnlySpan<byte> block, byte[] destination, int level)
    {
        var output = new MemoryStream(destination);
        using var deflate = new DeflateStream(output, new ZLibCompressionOptions { CompressionLevel = level }, leaveOpen: true);
        deflate.Write(block);

        // Flushing ends on a byte boundary without a final block. The one that Dispose adds lies past the count.
        deflate.Flush();
        return (int)output.Position;
    }
}
