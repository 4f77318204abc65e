using System.Net;
using Containerize.Core.Machine;

namespace Containerize.Core.Http;

/// <summary>
/// The proxy variables as Docker reads them. .NET's own reader keeps the values of the first build in a reused MSBuild
/// process, sends loopback through the proxy, and knows no address ranges.
/// </summary>
internal sealed class EnvironmentProxy(Variables environment) : IWebProxy, ICredentials
{
    private static readonly string[] Schemes = ["http", "https", "socks4", "socks4a", "socks5"];

    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>Null leaves the choice to the system's settings, where a system has them.</summary>
    public static EnvironmentProxy? From(Variables environment)
    {
        var proxy = new EnvironmentProxy(environment);
        var isSet = proxy.Setting(Uri.UriSchemeHttps) is not null || proxy.Setting(Uri.UriSchemeHttp) is not null;
        return isSet || OperatingSystem.IsLinux() ? proxy : null;
    }

    public Uri? GetProxy(Uri destination)
    {
        if (For(destination.Scheme) is { } proxy)
        {
            return new(proxy.Origin());
        }

        // Going direct instead would hide the mistake. The value is left out because it may hold a password.
        throw new ContainerizeException(
            Codes.InvalidSetting,
            $"The variable {destination.Scheme.ToUpperInvariant()}_PROXY (or ALL_PROXY) is not a proxy's address. "
                + "Write it as http://[USER:PASSWORD@]HOST:PORT, with special characters percent-encoded."
        );
    }

    public bool IsBypassed(Uri host) =>
        HttpOptions.IsLoopback(host)
        || Setting(host.Scheme) is null
        || (Read("no_proxy") ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Any(rule => Matches(rule, host));

    public NetworkCredential? GetCredential(Uri uri, string authType)
    {
        Uri?[] proxies = [For(Uri.UriSchemeHttps), For(Uri.UriSchemeHttp)];
        var login = proxies.FirstOrDefault(proxy => proxy?.Authority == uri.Authority)?.UserInfo.Split(':', 2);
        return login is [var user, var password] ? new(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password)) : null;
    }

    private static bool Matches(string rule, Uri target)
    {
        var domain = rule.TrimStart('*').TrimStart('.');
        bool IsInDomain(string name) => $".{name}".EndsWith($".{domain}", StringComparison.OrdinalIgnoreCase);

        return rule == "*" || HttpOptions.Names(rule, target) || IsInDomain(target.IdnHost) || IsInDomain($"{target.Host}:{target.Port}");
    }

    private string? Read(string name) => environment[name] ?? environment[name.ToUpperInvariant()];

    private string? Setting(string scheme) => (Read($"{scheme}_proxy") ?? Read("all_proxy"))?.Trim() is { Length: > 0 } text ? text : null;

    private Uri? For(string scheme)
    {
        if (Setting(scheme) is not { } text)
        {
            return null;
        }

        var address = text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}";
        return Uri.TryCreate(address, UriKind.Absolute, out var proxy) && Schemes.Contains(proxy.Scheme) ? proxy : null;
    }
}
