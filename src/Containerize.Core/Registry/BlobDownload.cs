using System.Buffers;
using System.Net;
using Containerize.Core.Http;
using Containerize.Core.Oci;

namespace Containerize.Core.Registry;

/// <summary>
/// Downloads one blob, going on from where a cut connection stopped. Its size is the descriptor's, whatever the headers say.
/// </summary>
internal sealed class BlobDownload(RegistryChannel channel, Descriptor blob, Stream destination, Action<long> progress)
{
    private const int BytesThatCountAsProgress = 1 << 20;

    public async Task RunAsync(Retrier retrier, CancellationToken cancellation)
    {
        // An attempt that gets further than any before it starts the count anew, so a long download survives many cuts.
        long furthest = 0;
        while (!await retrier.RunAsync(AttemptAsync, cancellation))
        {
            furthest = destination.Length;
        }

        async Task<bool> AttemptAsync()
        {
            try
            {
                await ContinueAsync(cancellation);
                return true;
            }
            catch (TransientException) when (destination.Length > furthest + BytesThatCountAsProgress)
            {
                return false;
            }
        }
    }

    private async Task ContinueAsync(CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, await channel.UrlAsync($"blobs/{blob.Digest}", cancellation));
        request.Headers.Range = destination.Length > 0 ? new(destination.Length, null) : null;
        using var response = await channel.SendAsync(request, cancellation);
        if (response.StatusCode != HttpStatusCode.PartialContent && !response.IsTransient())
        {
            destination.SetLength(0);
        }

        if (!response.IsSuccessStatusCode)
        {
            var failure = await channel.FailureAsync(response, $"read the blob {blob.Digest} of {channel.Repository}", cancellation);

            // Ranges are optional, and servers refuse them with all kinds of status. The next attempt asks for the whole.
            throw request.Headers.Range is not null && failure is not TransientException
                ? new TransientException(failure.Code, failure.Message)
                : failure;
        }

        await AppendAsync(response, cancellation);
    }

    /// <summary>What earlier attempts left is hashed again, so that the digest covers the whole blob.</summary>
    private async Task AppendAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        destination.Position = 0;
        using var digester = new Digester();
        await destination.CopyToAsync(digester, cancellation);

        await using var body = await response.Content.ReadAsStreamAsync(cancellation);
        using var buffer = MemoryPool<byte>.Shared.Rent(256 << 10);
        int read;
        while (digester.Size <= blob.Size && (read = await body.ReadAsync(buffer.Memory, cancellation)) > 0)
        {
            digester.Write(buffer.Memory.Span[..read]);
            destination.Write(buffer.Memory.Span[..read]);
            progress(digester.Size);
        }

        if (digester.Digest != blob.Digest || digester.Size != blob.Size)
        {
            destination.SetLength(0);
            throw new TransientException(
                Codes.DigestMismatch,
                $"What {response.Url().Authority} sent for the blob {blob.Digest} does not match its digest and size."
            );
        }
    }
}
