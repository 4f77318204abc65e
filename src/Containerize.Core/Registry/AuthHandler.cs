using System.Net;
using Containerize.Core.Credentials;
using Containerize.Core.Http;

namespace Containerize.Core.Registry;

/// <summary>
/// Signs the requests for one repository. It answers a challenge with each credential in turn, keeps to the one that
/// works, and renews its tokens as they expire. Other origins get nothing.
/// </summary>
internal sealed class AuthHandler(
    Uri registry,
    string scope,
    Func<CancellationToken, IAsyncEnumerable<Credential>> credentials,
    TokenService tokens,
    HttpMessageHandler inner
) : DelegatingHandler(inner)
{
    /// <summary>A further scope that one request needs: a mount reads another repository.</summary>
    public static readonly HttpRequestOptionsKey<string> ExtraScope = new(nameof(ExtraScope));

    private readonly SemaphoreSlim _issuing = new(1);
    private readonly SemaphoreSlim _signingIn = new(1);
    private readonly Dictionary<(Credential, bool IsBearer, string? ExtraScope), Ticket?> _tickets = [];
    private SignIn? _accepted;
    private bool _passwordsAreWrong;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request.RequestUri!.Origin() != registry.Origin())
        {
            return await base.SendAsync(request, cancellationToken);
        }

        var accepted = _accepted;
        var ticket = accepted is null ? null : await TicketAsync(accepted, request, refused: null, cancellationToken);
        var response = await SendAsync(request, ticket, cancellationToken);
        if (ChallengeOf(response, accepted) is not { } challenge)
        {
            return response;
        }

        if (accepted is null)
        {
            return await FirstSignInAsync(request, response, challenge, cancellationToken);
        }

        // A refused mount is no reason to try other credentials: the caller uploads in its place.
        var others = ExtraScopeOf(request) is null
            ? credentials(cancellationToken).Where(other => other != accepted.Credential)
            : AsyncEnumerable.Empty<Credential>();
        return await TryEachAsync(others.Prepend(accepted.Credential), request, response, challenge, ticket, cancellationToken);
    }

    protected override void Dispose(bool disposing)
    {
        _issuing.Dispose();
        _signingIn.Dispose();
        base.Dispose(disposing);
    }

    private static string? ExtraScopeOf(HttpRequestMessage request) =>
        request.Options.TryGetValue(ExtraScope, out var extra) ? extra : null;

    /// <summary>One request at a time, so that parallel ones do not each try a wrong password and get the account locked.</summary>
    private async Task<HttpResponseMessage> FirstSignInAsync(
        HttpRequestMessage request,
        HttpResponseMessage response,
        Challenge challenge,
        CancellationToken cancellation
    )
    {
        await _signingIn.WaitAsync(cancellation);
        try
        {
            if (_accepted is null)
            {
                if (challenge.IsBearer || !_passwordsAreWrong)
                {
                    response = await TryEachAsync(credentials(cancellation), request, response, challenge, ticket: null, cancellation);
                    _passwordsAreWrong |= _accepted is null && !challenge.IsBearer && ExtraScopeOf(request) is null;
                }

                return response;
            }
        }
        finally
        {
            _signingIn.Release();
        }

        response.Dispose();
        return await SendAsync(request, cancellation);
    }

    private async Task<HttpResponseMessage> TryEachAsync(
        IAsyncEnumerable<Credential> candidates,
        HttpRequestMessage request,
        HttpResponseMessage response,
        Challenge challenge,
        Ticket? ticket,
        CancellationToken cancellation
    )
    {
        await foreach (var credential in candidates)
        {
            // Twice, because a new token can be revoked at once, and the scheme can change in answer to one.
            var signIn = new SignIn(credential, challenge);
            for (var tries = 0; tries < 2; tries++)
            {
                var next = await TicketAsync(signIn, request, ticket, cancellation);
                if (next is null || (next.Header.Equals(ticket?.Header) && next.Header.Scheme == "Basic"))
                {
                    break;
                }

                response.Dispose();
                ticket = next;
                response = await SendAsync(request, ticket, cancellation);
                if (ChallengeOf(response, signIn) is not { } again)
                {
                    _accepted = signIn;
                    return response;
                }

                signIn = signIn with { Challenge = again };
            }
        }

        return response;
    }

    /// <summary>Null unless another ticket may help. Some registries hand a token to anyone, and only then say 403.</summary>
    private Challenge? ChallengeOf(HttpResponseMessage response, SignIn? used)
    {
        if (response.StatusCode == HttpStatusCode.Unauthorized && response.Url().Origin() == registry.Origin())
        {
            return Challenge.Parse(response.Headers("WWW-Authenticate")) ?? used?.Challenge;
        }

        return response.StatusCode == HttpStatusCode.Forbidden && used?.Credential == Credential.Anonymous ? used.Challenge : null;
    }

    private Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, Ticket? ticket, CancellationToken cancellation)
    {
        request.Headers.Authorization = ticket?.Header;
        return base.SendAsync(request, cancellation);
    }

    /// <summary>Parallel requests share a ticket, and only the first to see it refused fetches the next.</summary>
    private async Task<Ticket?> TicketAsync(SignIn signIn, HttpRequestMessage request, Ticket? refused, CancellationToken cancellation)
    {
        await _issuing.WaitAsync(cancellation);
        try
        {
            var extraScope = ExtraScopeOf(request);
            var key = (signIn.Credential, signIn.Challenge.IsBearer, extraScope);
            if (!_tickets.TryGetValue(key, out var ticket) || (ticket is not null && (ticket == refused || !ticket.IsFresh)))
            {
                string[] scopes = extraScope is null ? [scope] : [scope, extraScope];
                ticket = await tokens.IssueAsync(signIn.Challenge, signIn.Credential, scopes, cancellation);
                _tickets[key] = ticket;
            }

            return ticket;
        }
        finally
        {
            _issuing.Release();
        }
    }

    /// <summary>Kept only once it works, so that the challenge to one refused request does not spoil the others.</summary>
    private sealed record SignIn(Credential Credential, Challenge Challenge);
}
