using System.Net;
using Containerize.Core.Machine;

namespace Containerize.Core.Http;

/// <summary>
/// The proxy variables as Docker reads them. .NET's own reader keeps the values of the first build in a reused MSBuild
/// process, sends loopback through the proxy, and knows no address ranges.
/// </summary>
internal sealed class EnvironmentProxy(Variables environment) : IWebProxy, ICredentials
{
    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>Null leaves the choice to the system's settings, where a system has them.</summary>
    public static EnvironmentProxy? From(Variables environment) =>
        new EnvironmentProxy(environment) is var proxy
        && (OperatingSystem.IsLinux() || proxy.Setting(Uri.UriSchemeHttps) is not null || proxy.Setting(Uri.UriSchemeHttp) is not null)
            ? proxy
            : null;

    public Uri? GetProxy(Uri destination) =>
        For(destination.Scheme) is { } proxy
            ? new(proxy.Origin())
            : throw new ContainerizeException(
                Codes.InvalidSetting,
                // Going direct instead would hide the mistake. The value is left out because it may hold a password.
                $"The variable {destination.Scheme.ToUpperInvariant()}_PROXY (or ALL_PROXY) is not a proxy's address. "
                    + "Write it as http://[USER:PASSWORD@]HOST:PORT, with special characters percent-encoded."
            );

    public bool IsBypassed(Uri host) =>
        HttpOptions.IsLoopback(host)
        || Setting(host.Scheme) is null
        || (Read("no_proxy") ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Any(rule => Matches(rule, host));

    public NetworkCredential? GetCredential(Uri uri, string authType) =>
        new[] { For(Uri.UriSchemeHttps), For(Uri.UriSchemeHttp) }
            .FirstOrDefault(proxy => proxy?.Authority == uri.Authority)
            ?.UserInfo.Split(':', 2)
            is [var user, var password]
            ? new(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password))
            : null;

    private static bool Matches(string rule, Uri target)
    {
        var domain = rule.TrimStart('*').TrimStart('.');
        return rule == "*"
            || HttpOptions.Names(rule, target)
            || new[] { target.IdnHost, $"{target.Host}:{target.Port}" }.Any(name =>
                $".{name}".EndsWith($".{domain}", StringComparison.OrdinalIgnoreCase)
            );
    }

    private string? Read(string name) => environment[name] ?? environment[name.ToUpperInvariant()];

    private string? Setting(string scheme) => (Read($"{scheme}_proxy") ?? Read("all_proxy"))?.Trim() is { Length: > 0 } text ? text : null;

    private Uri? For(string scheme) =>
        Setting(scheme) is { } text
        && Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var proxy)
        && proxy.Scheme is "http" or "https" or "socks4" or "socks4a" or "socks5"
            ? proxy
            : null;
}
