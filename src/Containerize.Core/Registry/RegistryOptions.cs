using Containerize.Core.Http;

namespace Containerize.Core.Registry;

internal sealed record RegistryOptions(HttpOptions Http)
{
    /// <summary>A chunk is held in memory.</summary>
    public const int LargestChunk = 128 << 20;

    /// <summary>The size of the chunks that follow a 413, and of all uploads when <see cref="ForceChunks"/> is set.</summary>
    public int ChunkSize { get; init; } = 16 << 20;

    public bool ForceChunks { get; init; }

    public int ParallelTransfers { get; init; } = 8;
}
