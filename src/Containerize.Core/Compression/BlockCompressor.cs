using System.Buffers;
using Containerize.Core.Streams;

namespace Containerize.Core.Compression;

/// <summary>
/// Cuts a stream into blocks of a fixed size, compresses them on every core and writes them in order. Each block stands
/// alone, so the bytes do not depend on the number of cores or on how the input was written.
/// </summary>
internal abstract class BlockCompressor(Stream output, int blockSize, int? cores = null) : WriteOnlyStream
{
    /// <summary>Enough to keep the cores busy, and a bound on memory on machines that have very many.</summary>
    private readonly int _mostInFlight = Math.Min(cores ?? Environment.ProcessorCount, 16) + 1;
    private readonly Queue<Task<ArraySegment<byte>>> _inFlight = new();
    private byte[] _block = ArrayPool<byte>.Shared.Rent(blockSize);
    private int _filled;

    protected Stream Output { get; } = output;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, blockSize - _filled);
            buffer[..count].CopyTo(_block.AsSpan(_filled));
            buffer = buffer[count..];
            _filled += count;
            if (_filled == blockSize)
            {
                StartBlock();
            }
        }
    }

    /// <summary>Ends the stream. Disposing does not, so that a failed write is never mistaken for a whole one.</summary>
    public virtual void Finish()
    {
        StartBlock();
        Drain(0);
    }

    /// <summary>Returns the number of bytes written. Called on several threads at once.</summary>
    protected abstract int Compress(ReadOnlySpan<byte> block, byte[] destination);

    private void StartBlock()
    {
        var block = _block;
        var length = _filled;
        _block = ArrayPool<byte>.Shared.Rent(blockSize);
        _filled = 0;
        _inFlight.Enqueue(
            Task.Run(() =>
            {
                var compressed = ArrayPool<byte>.Shared.Rent(blockSize * 2);
                var written = Compress(block.AsSpan(0, length), compressed);
                ArrayPool<byte>.Shared.Return(block);
                return new ArraySegment<byte>(compressed, 0, written);
            })
        );
        Drain(_mostInFlight);
    }

    private void Drain(int leave)
    {
        while (_inFlight.Count > leave)
        {
            var compressed = _inFlight.Dequeue().GetAwaiter().GetResult();
            Output.Write(compressed);
            ArrayPool<byte>.Shared.Return(compressed.Array!);
        }
    }
}
