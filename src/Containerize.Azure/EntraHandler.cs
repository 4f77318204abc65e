using System.Net;
using Azure;
using Azure.Containers.ContainerRegistry;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;
using Containerize.Core.Http;
using Containerize.Core.Oci;

namespace Containerize.Azure;

/// <summary>
/// Sends our requests through the pipeline of Azure's client, which trades an Entra token for the registry's own and
/// renews both. The pipeline ends in our transport, so proxies, certificates, redirects and retries stay ours.
/// </summary>
internal sealed class EntraHandler : HttpMessageHandler
{
    private readonly HttpPipeline _pipeline;
    private readonly HttpClientTransport _transport;

    public EntraHandler(Uri registry, Repository repository, TokenCredential credential, HttpMessageHandler transport, ContainerRegistryAudience? audience = null)
    {
        _transport = new OwnRequestTransport(new HttpClient(transport, disposeHandler: false) { Timeout = Timeout.InfiniteTimeSpan });
        var options = new ContainerRegistryClientOptions
        {
            Audience = audience,
            Transport = _transport,
            Retry = { MaxRetries = 0 },
        };
        _pipeline = new ContainerRegistryContentClient(new Uri(registry.Origin()), repository.Path, credential, options).Pipeline;
    }

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var message = _pipeline.CreateMessage();
        message.Request.Method = RequestMethod.Parse(request.Method.Method);
        message.Request.Uri.Reset(new Uri(request.RequestUri!.Redacted()));
        message.BufferResponse = false;
        var exchange = new OwnRequestTransport.Exchange(request);
        message.SetProperty(typeof(OwnRequestTransport.Exchange), exchange);
        try
        {
            await _pipeline.SendAsync(message, cancellationToken);
            return exchange.Response!;
        }
        catch (Exception failure) when (failure is AuthenticationFailedException or RequestFailedException)
        {
            // The exchange's reply is not quoted: it may hold a token.
            var host = request.RequestUri!.Authority;
            var reason = failure is RequestFailedException refused ? $"its token exchange answered {refused.Status}" : Wording.Excerpt(failure.Message);
            throw failure is RequestFailedException { Status: 0 or 429 or >= 500 }
                ? new TransientException(Codes.Unreachable, $"Signing in to {host} with Entra ID failed: {reason}.")
                : new ContainerizeException(
                    Codes.AccessDenied,
                    $"{host} accepted no stored credentials, and signing in with Entra ID failed: {reason}. " +
                    $"Run 'az login' or 'docker login {host}', or give this machine's identity the role AcrPush.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        _transport.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// Sends our own request, with the pipeline's Authorization, and shows the pipeline only the status and the challenge.
    /// Bodies and addresses are thus never copied. The token exchange's own requests pass as they are.
    /// </summary>
    private sealed class OwnRequestTransport : HttpClientTransport
    {
        private readonly HttpClient _http;

        public OwnRequestTransport(HttpClient http)
            : base(http) => _http = http;

        public override async ValueTask ProcessAsync(HttpMessage message)
        {
            if (!message.TryGetProperty(typeof(Exchange), out var value) || value is not Exchange exchange)
            {
                await base.ProcessAsync(message);
                return;
            }

            var request = new HttpRequestMessage(exchange.Request.Method, exchange.Request.RequestUri) { Content = exchange.Request.Content };
            foreach (var (name, values) in exchange.Request.Headers.NonValidated)
            {
                request.Headers.TryAddWithoutValidation(name, values);
            }

            if (message.Request.Headers.TryGetValue("Authorization", out var authorization))
            {
                request.Headers.TryAddWithoutValidation("Authorization", authorization);
            }

            exchange.Response?.Dispose();
            exchange.Response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, message.CancellationToken);
            message.Response = new Verdict(exchange.Response.StatusCode, exchange.Response.Headers("WWW-Authenticate").FirstOrDefault());
        }

        public sealed class Exchange(HttpRequestMessage request)
        {
            public HttpRequestMessage Request => request;

            public HttpResponseMessage? Response { get; set; }
        }
    }

    private sealed class Verdict(HttpStatusCode status, string? challenge) : Response
    {
        public override int Status => (int)status;

        public override string ReasonPhrase => status.ToString();

        public override Stream? ContentStream { get; set; }

        public override string ClientRequestId { get; set; } = "";

        public override void Dispose()
        {
        }

        protected override bool ContainsHeader(string name) => TryGetHeader(name, out _);

        protected override IEnumerable<HttpHeader> EnumerateHeaders() => challenge is null ? [] : [new("WWW-Authenticate", challenge)];

        protected override bool TryGetHeader(string name, out string value)
        {
            value = challenge ?? "";
            return challenge is not null && name.Equals("WWW-Authenticate", StringComparison.OrdinalIgnoreCase);
        }

        protected override bool TryGetHeaderValues(string name, out IEnumerable<string> values)
        {
            values = [challenge ?? ""];
            return ContainsHeader(name);
        }
    }
}
