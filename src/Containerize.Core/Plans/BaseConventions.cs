using System.Globalization;
using System.Text.RegularExpressions;

namespace Containerize.Core.Plans;

/// <summary>
/// What Microsoft's bases say through variables: the user to run as, and the ports that are listened on. These are rules
/// about a config rather than part of an app kind, because a rebase must apply them again without the application.
/// </summary>
internal static partial class BaseConventions
{
    public static string? User(IReadOnlyDictionary<string, string> environment) =>
        environment.GetValueOrDefault("APP_UID") is { Length: > 0 } user ? user : null;

    /// <summary>A bare <c>dotnet</c> is a convenience of the base, and nothing to put in front of a command.</summary>
    public static IReadOnlyList<string> Entrypoint(IReadOnlyList<string> entrypoint) =>
        entrypoint is ["dotnet" or "/usr/bin/dotnet"] ? [] : entrypoint;

    /// <summary>ASPNETCORE_URLS, where it is set, hides the two lists of ports, as it does in the server.</summary>
    public static IEnumerable<string> Ports(IReadOnlyDictionary<string, string> environment)
    {
        string[] List(string name) =>
            environment.GetValueOrDefault(name, "").Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

        var urls = List("ASPNETCORE_URLS");
        var ports = urls.Length > 0
            ? urls.Select(url => UrlPort().Match(url).Groups[1].Value)
            : List("ASPNETCORE_HTTP_PORTS").Concat(List("ASPNETCORE_HTTPS_PORTS"));
        return ports.Select(text => ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) ? $"{port}/tcp" : null)
            .OfType<string>();
    }

    // Only the first scheme is tried, or a value full of them would take quadratic time.
    [GeneratedRegex(@"\A(?>.*?\w://).+:([0-9]+)")]
    private static partial Regex UrlPort();
}
