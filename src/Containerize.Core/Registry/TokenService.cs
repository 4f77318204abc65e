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

        var url = scopes.Aggregate(
            challenge.Service is null ? realm : realm.WithParameter("service", challenge.Service),
            (address, scope) => address.WithParameter("scope", scope)
        );
        using var response = await http.SendAsync(
            new(HttpMethod.Get, url) { Headers = { Authorization = Basic(credential) } },
            cancellation
        );
        return await ReadAsync(response, cancellation);
    }

    private Uri Realm(Challenge challenge, Credential credential)
    {
        var realm =
            challenge.Realm?.Contains('/') == true
                ? registry.Resolve(challenge.Realm)
                : throw new ContainerizeException(
                    Codes.InvalidReply,
                    $"{registry.Authority} names the token service '{Wording.Excerpt(challenge.Realm ?? "")}', which is not a URL. Correct the realm in the registry's settings."
                );
        return credential == Credential.Anonymous || options.IsPrivate(realm)
            ? realm
            : throw new ContainerizeException(
                Codes.PlainHttp,
                $"Refusing to send credentials in clear text to {realm.Redacted()}, the token service of {registry.Authority}. "
                    + "Give it TLS, or add its host to DOTNET_CONTAINER_INSECURE_REGISTRIES."
            );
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
        token.Length > 0 && token.All(c => c is > ' ' and < '\u007F') ? new(new("Bearer", token), expires) : null;

    /// <summary>The body is never quoted: a token service may echo the secret.</summary>
    private static async Task<Ticket?> ReadAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        if (!response.IsSuccessStatusCode)
        {
            return response.IsTransient()
                ? throw response.Transient($"The token service {response.Url().Redacted()} answered {(int)response.StatusCode}.")
                : null;
        }

        var reply = Json.TryParse(await response.ReadAsync("a token reply", MaxReplyBytes, cancellation));
        var token = new[] { reply.Text("token"), reply.Text("access_token") }.FirstOrDefault(text => !string.IsNullOrEmpty(text));

        // The specification's default is 60 seconds. Renewing a little early saves sending a large body twice.
        var lifetime = TimeSpan.FromSeconds(Math.Clamp(reply.Number("expires_in") ?? 60, 1, 86_400));
        return Bearer(token ?? "", DateTimeOffset.UtcNow + (lifetime * 0.8))
            ?? throw new ContainerizeException(
                Codes.InvalidReply,
                $"The token service {response.Url().Redacted()} sent no token. Check the registry's address and any proxy in front of it."
            );
    }
}
