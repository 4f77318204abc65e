using System.Net;
using System.Security.Cryptography.X509Certificates;
using Containerize.Core.Machine;

namespace Containerize.Core.Http;

/// <summary>How this build may use the network.</summary>
internal sealed record HttpOptions(Variables Environment)
{
    public bool Offline { get; init; }

    /// <summary>Hosts, with their ports, that may speak plain HTTP or show any certificate.</summary>
    public IReadOnlyList<string> InsecureHosts { get; init; } = [];

    /// <summary>Trusted beside the system's roots.</summary>
    public IReadOnlyList<X509Certificate2> Authorities { get; init; } = [];

    /// <summary>How long a request may go without moving a byte. There is no limit on its total time.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(120);

    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromMilliseconds(200);

    public static bool IsLoopback(Uri address) => address.Host == "localhost" || (IPAddress.TryParse(address.IdnHost, out var ip) && IPAddress.IsLoopback(ip));

    public bool IsInsecure(Uri address) => InsecureHosts.Any(host =>
        host.Equals(address.Authority, StringComparison.OrdinalIgnoreCase) || host.Equals($"{address.Host}:{address.Port}", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a secret may be sent there.</summary>
    public bool IsPrivate(Uri address) => address.Scheme == Uri.UriSchemeHttps || IsLoopback(address) || IsInsecure(address);
}
