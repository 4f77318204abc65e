using System.Net;
using System.Security.Cryptography.X509Certificates;
using Containerize.Core.Machine;

namespace Containerize.Core.Http;

/// <summary>A CA that is trusted beside the system's roots, for one host or, with none, for all.</summary>
internal sealed record TrustedAuthority(string? Host, X509Certificate2 Certificate);

/// <summary>How this build may use the network.</summary>
internal sealed record HttpOptions(Variables Environment)
{
    public bool Offline { get; init; }

    /// <summary>Hosts, with their ports, that may speak plain HTTP or show any certificate.</summary>
    public IReadOnlyList<string> InsecureHosts { get; init; } = [];

    public IReadOnlyList<TrustedAuthority> Authorities { get; init; } = [];

    /// <summary>How long a request may go without moving a byte. There is no limit on its total time.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(120);

    /// <summary>Doubled for each further attempt.</summary>
    public TimeSpan FirstRetryDelay { get; init; }

    public static bool IsLoopback(Uri address) =>
        address.Host == "localhost" || (IPAddress.TryParse(address.IdnHost, out var ip) && IPAddress.IsLoopback(ip));

    /// <summary>Whether a setting's <c>host[:port]</c> or address range means this server.</summary>
    public static bool Names(string host, Uri address) =>
        IPNetwork.TryParse(host, out var network)
            ? IPAddress.TryParse(address.IdnHost, out var ip) && network.Contains(ip)
            : host.Equals(address.Authority, StringComparison.OrdinalIgnoreCase)
                || host.Equals($"{address.Host}:{address.Port}", StringComparison.OrdinalIgnoreCase);

    public bool IsInsecure(Uri address) => InsecureHosts.Any(host => Names(host, address));

    /// <summary>Whether a secret may be sent there.</summary>
    public bool IsPrivate(Uri address) => address.Scheme == Uri.UriSchemeHttps || IsLoopback(address) || IsInsecure(address);
}
