using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Containerize.Core.Credentials;
using Containerize.Core.Http;
using Containerize.Core.Text;

namespace Containerize.Core.Registry;

/// <summary>An Authorization header, and when to stop using it.</summary>
internal sealed class Ticket(AuthenticationHeaderValue header, DateTimeOffset expires)
{
    public AuthenticationHeaderValue Header => header;

    public bool IsFresh => DateTimeOffset.UtcNow < expires;
}

/// <summary>Answers a challenge with a credential, by Docker's token and OAuth specifications. Tokens stay opaque.</summary>
internal sealed class TokenService(Uri registry, HttpMessageInvoker http, HttpOptions options)
{
    public const int MaxReplyBytes = 1 << 20;

    /// <summary>What the specification gives a token whose reply states no lifetime.</summary>
    private const long DefaultLifetimeSeconds = 60;

    /// <summary>Renewing a little early saves sending a large body twice.</summary>
    private const double UsedShareOfLifetime = 0.8;

    /// <summary>Null if the credential is refused or cannot answer this kind of challenge.</summary>
    public async Task<Ticket?> IssueAsync(
        Challenge challenge,
        Credential credential,
        IReadOnlyList<string> scopes,
        CancellationToken cancellation
    )
    {
        if (credential.RegistryToken is { } token)
        {
            return Bearer(token, DateTimeOffset.MaxValue);
        }

        if (!challenge.IsBearer)
        {
            return Basic(credential) is { } header ? new(header, DateTimeOffset.MaxValue) : null;
        }

        var realm = Realm(challenge, credential);
        if (credential.IdentityToken is not null)
        {
            using var refreshed = await http.SendAsync(Refresh(realm, challenge, credential.IdentityToken, scopes), cancellation);

            // A service without OAuth may still take the same secret as a password.
            if (refreshed.StatusCode is not (HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed))
            {
                return await ReadAsync(refreshed, cancellation);
            }
        }

        var url = challenge.Service is null ? realm : realm.WithParameter("service", challenge.Service);
        foreach (var scope in scopes)
        {
            url = url.WithParameter("scope", scope);
        }

        using var response = await http.SendAsync(
            new(HttpMethod.Get, url) { Headers = { Authorization = Basic(credential) } },
            cancellation
        );
        return await ReadAsync(response, cancellation);
    }

    private Uri Realm(Challenge challenge, Credential credential)
    {
        var stated = challenge.Realm ?? "";
        if (!stated.Contains('/'))
        {
            throw new ContainerizeException(
                Codes.InvalidReply,
                $"{registry.Authority} names the token service '{Wording.Excerpt(stated)}', which is not a URL. "
                    + "Correct the realm in the registry's settings."
            );
        }

        var realm = registry.Resolve(stated);
        if (credential != Credential.Anonymous && !options.IsPrivate(realm))
        {
            throw new ContainerizeException(
                Codes.PlainHttp,
                $"Refusing to send credentials in clear text to {realm.Redacted()}, the token service of {registry.Authority}. "
                    + "Give it TLS, or add its host to DOTNET_CONTAINER_INSECURE_REGISTRIES."
            );
        }

        return realm;
    }

    private static HttpRequestMessage Refresh(Uri realm, Challenge challenge, string refreshToken, IReadOnlyList<string> scopes)
    {
        var form = new Dictionary<string, string>
        {
            ["grant_type"] = "refresh_token",
            ["refresh_token"] = refreshToken,
            ["client_id"] = "containerize",
            ["scope"] = string.Join(' ', scopes),
        };
        if (challenge.Service is not null)
        {
            form["service"] = challenge.Service;
        }

        return new(HttpMethod.Post, realm) { Content = new FormUrlEncodedContent(form) };
    }

    private static AuthenticationHeaderValue? Basic(Credential credential) =>
        (string.IsNullOrEmpty(credential.Password) ? credential.IdentityToken : credential.Password) is { } secret
            ? new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{credential.Username ?? "<token>"}:{secret}")))
            : null;

    private static Ticket? Bearer(string token, DateTimeOffset expires) =>
        token.Length > 0 && token.All(c => char.IsBetween(c, '!', '~')) ? new(new("Bearer", token), expires) : null;

    /// <summary>The body is never quoted: a token service may echo the secret.</summary>
    private static async Task<Ticket?> ReadAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        if (response.IsTransient())
        {
            throw response.Transient($"The token service {response.Url().Redacted()} answered {(int)response.StatusCode}.");
        }

        if (!response.IsSuccessStatusCode)
        {
            return null;
        }

        var reply = Json.TryParse(await response.ReadAsync("a token reply", MaxReplyBytes, cancellation));
        var token = reply.Text("token") is { Length: > 0 } stated ? stated : reply.Text("access_token");
        var lifetime = TimeSpan.FromSeconds(Math.Clamp(reply.Number("expires_in") ?? DefaultLifetimeSeconds, 1, TimeSpan.SecondsPerDay));
        return Bearer(token ?? "", DateTimeOffset.UtcNow + (lifetime * UsedShareOfLifetime))
            ?? throw new ContainerizeException(
                Codes.InvalidReply,
                $"The token service {response.Url().Redacted()} sent no token. Check the registry's address and any proxy in front of it."
            );
    }
}
