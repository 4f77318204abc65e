using System.Buffers;
using Containerize.Core.Streams;

namespace Containerize.Core.Compression;

/// <summary>
/// Cuts a stream into blocks of a fixed size, compresses them on every core and writes them in order. Each block stands
/// alone, so the bytes do not depend on the number of cores or on how the input was written.
/// </summary>
/// <param name="buffers">For compressors that follow one another on new threads: the shared pool leaves buffers with each.</param>
internal abstract class BlockCompressor(Stream output, int blockSize, int? cores, ArrayPool<byte>? buffers) : WriteOnlyStream
{
    /// <summary>Enough to keep the cores busy, and a bound on memory on machines that have very many.</summary>
    private readonly int _mostInFlight = Math.Min(cores ?? Environment.ProcessorCount, 16) + 1;
    private readonly Queue<Task<ArraySegment<byte>>> _inFlight = new();
    private readonly ArrayPool<byte> _buffers = buffers ?? ArrayPool<byte>.Shared;
    private byte[]? _block;
    private int _filled;

    protected Stream Output { get; } = output;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, blockSize - _filled);
            _block ??= _buffers.Rent(blockSize);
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
        var block = _block ?? _buffers.Rent(blockSize);
        var length = _filled;
        _block = null;
        _filled = 0;
        _inFlight.Enqueue(
            Task.Run(() =>
            {
                var compressed = _buffers.Rent(blockSize * 2);
                var written = Compress(block.AsSpan(0, length), compressed);
                _buffers.Return(block);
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
            _buffers.Return(compressed.Array!);
        }
    }
}
