using System.IO.Compression;
using System.IO.Hashing;
using Containerize.Core.Streams;

namespace Containerize.Core.Archives;

/// <summary>A zip entry's content. .NET reads the checksum but does not compare it.</summary>
internal sealed class CrcCheckedStream(ZipArchiveEntry entry) : ReadOnlyStream
{
    private readonly Stream _content = entry.Open();
    private readonly Crc32 _crc = new();

    public override int Read(Span<byte> buffer)
    {
        var read = _content.Read(buffer);
        _crc.Append(buffer[..read]);
        var ended = read == 0 && !buffer.IsEmpty;
        if (ended && _crc.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException($"the entry '{entry.FullName}' does not match its checksum");
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        base.Dispose(disposing);
    }
}
