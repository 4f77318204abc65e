using System.Net;
using Containerize.Core.Oci;

namespace Containerize.Core.Registry;

/// <summary>A handler that signs requests with the machine's own cloud identity; null for a registry of another cloud.</summary>
internal delegate HttpMessageHandler? CloudSignIn(Uri registry, Repository repository, HttpMessageHandler transport);

/// <summary>Turns to the cloud's identity once everything else is refused, so that other builds never load its libraries.</summary>
internal sealed class CloudSignInHandler(Uri registry, Func<HttpMessageHandler?> create, HttpMessageHandler ordinary)
    : DelegatingHandler(ordinary)
{
    private readonly Lazy<HttpMessageInvoker?> _cloud = new(() => create() is { } handler ? new(handler) : null);

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var isRegistry = request.RequestUri!.Authority == registry.Authority && request.RequestUri.Scheme == registry.Scheme;
        if (!isRegistry || !_cloud.IsValueCreated || _cloud.Value is null)
        {
            var response = await base.SendAsync(request, cancellationToken);
            var isMount = request.Options.TryGetValue(AuthHandler.ExtraScope, out _);
            if (response.StatusCode != HttpStatusCode.Unauthorized || !isRegistry || isMount || _cloud.Value is null)
            {
                return response;
            }

            response.Dispose();
        }

        request.Headers.Authorization = null;
        return await _cloud.Value!.SendAsync(request, cancellationToken);
    }
}
