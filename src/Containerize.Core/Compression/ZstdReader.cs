using Containerize.Core.Streams;
using ZstdSharp;

namespace Containerize.Core.Compression;

/// <summary>Keeps the zstd library behind one type, so that only builds that meet zstd load it.</summary>
internal sealed class ZstdReader(Stream input) : ReadOnlyStream
{
    private readonly DecompressionStream _decompressed = new(input, leaveOpen: false);

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return _decompressed.Read(buffer);
        }
        catch (ZstdException damage)
        {
            throw new InvalidDataException(damage.Message, damage);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _decompressed.Dispose();
        base.Dispose(disposing);
    }
}
