using System.Net;
using Containerize.Core.Credentials;
using Containerize.Core.Http;

namespace Containerize.Core.Registry;

/// <summary>
/// Signs the requests for one repository. It answers a challenge with each credential in turn, keeps to the one that
/// works, and renews its tokens as they expire. Other origins get nothing.
/// </summary>
internal sealed class AuthHandler(
    Uri registry, string scope, Func<CancellationToken, IAsyncEnumerable<Credential>> credentials, TokenService tokens, HttpMessageHandler inner)
    : DelegatingHandler(inner)
{
    /// <summary>A further scope that one request needs: a mount reads another repository.</summary>
    public static readonly HttpRequestOptionsKey<string> ExtraScope = new(nameof(ExtraScope));

    private readonly SemaphoreSlim _issuing = new(1);
    private readonly Dictionary<(Credential, bool IsBearer, string? ExtraScope), Ticket?> _tickets = [];
    private Challenge? _challenge;
    private Credential? _accepted;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request.RequestUri!.Origin() != registry.Origin())
        {
            return await base.SendAsync(request, cancellationToken);
        }

        request.Options.TryGetValue(ExtraScope, out var extraScope);
        var accepted = _accepted;
        var ticket = accepted is null ? null : await TicketAsync(accepted, extraScope, refused: null, cancellationToken);
        var response = await SendAsync(request, ticket, cancellationToken);
        if (!NeedsAnotherTicket(response, accepted))
        {
            return response;
        }

        // A refused mount is no reason to try other credentials: the caller uploads in its place.
        var others = extraScope is not null && accepted is not null
            ? AsyncEnumerable.Empty<Credential>()
            : credentials(cancellationToken).Where(other => other != accepted);
        await foreach (var credential in accepted is null ? others : others.Prepend(accepted))
        {
            // Twice, because a new token can be revoked at once, and the scheme can change in answer to one.
            for (var tries = 0; tries < 2; tries++)
            {
                var next = await TicketAsync(credential, extraScope, ticket, cancellationToken);
                if (next is null || (next.Header.Equals(ticket?.Header) && next.Header.Scheme == "Basic"))
                {
                    break;
                }

                response.Dispose();
                response = await SendAsync(request, ticket = next, cancellationToken);
                if (!NeedsAnotherTicket(response, credential))
                {
                    _accepted = credential;
                    return response;
                }
            }
        }

        return response;
    }

    protected override void Dispose(bool disposing)
    {
        _issuing.Dispose();
        base.Dispose(disposing);
    }

    private bool NeedsAnotherTicket(HttpResponseMessage response, Credential? used)
    {
        if (response.StatusCode == HttpStatusCode.Unauthorized && response.Url().Origin() == registry.Origin())
        {
            _challenge = Challenge.Parse(response.Headers("WWW-Authenticate")) ?? _challenge;
            return _challenge is not null;
        }

        // Some registries hand a token to anyone, and only then say no.
        return response.StatusCode == HttpStatusCode.Forbidden && used == Credential.Anonymous;
    }

    private Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, Ticket? ticket, CancellationToken cancellation)
    {
        request.Headers.Authorization = ticket?.Header;
        return base.SendAsync(request, cancellation);
    }

    /// <summary>Parallel requests share a ticket, and only the first to see it refused fetches the next.</summary>
    private async Task<Ticket?> TicketAsync(Credential credential, string? extraScope, Ticket? refused, CancellationToken cancellation)
    {
        await _issuing.WaitAsync(cancellation);
        try
        {
            var challenge = _challenge!;
            var key = (credential, challenge.IsBearer, extraScope);
            if (!_tickets.TryGetValue(key, out var ticket) || (ticket is not null && (ticket == refused || !ticket.IsFresh)))
            {
                ticket = _tickets[key] = await tokens.IssueAsync(challenge, credential, extraScope is null ? [scope] : [scope, extraScope], cancellation);
            }

            return ticket;
        }
        finally
        {
            _issuing.Release();
        }
    }
}
