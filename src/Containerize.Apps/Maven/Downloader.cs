using System.Net;
using System.Text;
using Containerize.Core.Credentials;
using Containerize.Core.Http;

namespace Containerize.Apps.Maven;

/// <summary>Plain downloads, with the retries, proxies and certificates of registry requests. A login never follows a redirect to another origin.</summary>
internal sealed class Downloader(HttpOptions options, IBuildLog log)
{
    public const long MaxBytes = 16L << 30;
    private const int MaxTextBytes = 4 << 20;

    /// <summary>Null if there is no such file.</summary>
    public async Task<byte[]?> ReadAsync(Uri url, Credential? login, CancellationToken cancellation)
    {
        var content = new MemoryStream();
        return await CopyAsync(url, login, content, cancellation, MaxTextBytes) ? content.ToArray() : null;
    }

    /// <summary>False if there is no such file.</summary>
    public async Task<bool> CopyAsync(
        Uri url,
        Credential? login,
        Stream destination,
        CancellationToken cancellation,
        long maxBytes = MaxBytes
    )
    {
        if (url.IsFile)
        {
            await using var file = File.Exists(url.LocalPath) ? File.OpenRead(url.LocalPath) : null;
            await (file is null ? Task.CompletedTask : CopyAsync(url, file, file.Length, destination, maxBytes, cancellation));
            return file is not null;
        }

        using var http = new HttpMessageInvoker(new RedirectHandler(new TransportHandler(url, options, log)));
        return await new Retrier(options, log).RunAsync(
            async () =>
            {
                using var request = new HttpRequestMessage(HttpMethod.Get, url);
                request.Headers.Authorization = login is null
                    ? null
                    : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{login.Username}:{login.Password}")));
                using var response = await http.SendAsync(request, cancellation);
                if (response.StatusCode == HttpStatusCode.NotFound)
                {
                    return false;
                }

                if (!response.IsSuccessStatusCode)
                {
                    throw await (
                        response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                            ? response.FailureAsync(
                                Codes.AccessDenied,
                                $"send {url.Redacted()}",
                                $"Tried {login ?? Credential.Anonymous}. Set NEXUS_USERNAME and NEXUS_PASSWORD, or use a maven binding.",
                                cancellation
                            )
                            : response.FailureAsync(
                                Codes.RequestRefused,
                                $"send {url.Redacted()}",
                                "Check the repository's address.",
                                cancellation
                            )
                    );
                }

                await using var body = await response.Content.ReadAsStreamAsync(cancellation);
                await CopyAsync(url, body, response.Content.Headers.ContentLength ?? 0, destination, maxBytes, cancellation);
                return true;
            },
            cancellation
        );
    }

    private async Task CopyAsync(Uri url, Stream source, long announced, Stream destination, long maxBytes, CancellationToken cancellation)
    {
        destination.SetLength(0);
        var buffer = new byte[64 << 10];
        while (await source.ReadAsync(buffer, cancellation) is > 0 and var read)
        {
            if (Math.Max(announced, destination.Position + read) > maxBytes)
            {
                throw new ContainerizeException(
                    Codes.TooLarge,
                    $"{url.Redacted()} is larger than the limit of {Wording.Size(maxBytes)}. Check the repository's address."
                );
            }

            await destination.WriteAsync(buffer.AsMemory(0, read), cancellation);
            log.Progress($"Downloading {url.Segments[^1]}", destination.Position, announced);
        }
    }
}
