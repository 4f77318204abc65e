using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>The <c>web</c> object of a Node deliverable, checked, with its legacy fields folded into <c>webapp</c>.</summary>
/// <param name="Main">The server script, as a path in the package.</param>
/// <param name="Content">The static folder, as a path in the package.</param>
/// <param name="Prefix">The URL path of the static files, with a slash at both ends.</param>
/// <param name="Normalized">What radish, and our own server, read.</param>
internal sealed partial record WebSettings(
    string? Main,
    string? Content,
    string Prefix,
    bool HasConfigurableProxy,
    IReadOnlyList<string> Overrides,
    JsonObject Normalized
)
{
    public static WebSettings Read(Bundle bundle)
    {
        var web = bundle.Section("web");
        var (node, app) = (web.Field("nodejs"), web.Field("webapp"));
        var (main, content) = (bundle.Text(node, "main"), app is null ? bundle.Text(web, "static") : bundle.Text(app, "content"));
        var prefix =
            bundle.Inside((bundle.Text(app, "path") is { } own and not "/" ? own : bundle.Text(web, "path")) ?? "/", "path").TrimEnd('/')
            + "/";
        var overrides = node.TextMap("overrides");
        if (overrides.FirstOrDefault(setting => !IsAllowed(setting.Key, setting.Value)) is { Key: not null } refused)
        {
            throw bundle.Bad(
                $"has the override {refused.Key}={Wording.Excerpt(refused.Value)}; only client_max_body_size (1m to 100m), proxy_buffer_size (1k to 128k) "
                    + "and proxy_buffers (1 to 9 of such a size) are allowed"
            );
        }

        var locations = new JsonObject();
        foreach (var (path, location) in web.Fields("locations").Where(_ => app is not null))
        {
            locations[path] = new JsonObject { ["headers"] = Headers(bundle, location), ["gzip"] = Gzip(bundle, location) };
        }

        var normalized = new JsonObject
        {
            ["configurableProxy"] = bundle.Flag(web, "configurableProxy"),
            ["nodejs"] = new JsonObject { ["main"] = main ?? "", ["overrides"] = Json.Map(overrides) },
            ["webapp"] = new JsonObject
            {
                ["content"] = content ?? "",
                ["path"] = prefix,
                ["disableTryfiles"] = app is null ? !bundle.Flag(web, "spa") : bundle.Flag(app, "disableTryfiles"),
                ["headers"] = Headers(bundle, app),
            },
            ["gzip"] = Gzip(bundle, app is null ? null : web),
            ["exclude"] = Json.Array(app is null ? [] : web.Texts("exclude") ?? []),
            ["locations"] = locations,
        };
        return new(
            main is null ? null : bundle.Inside(main, "main"),
            content is null ? null : bundle.Inside(content, "static folder"),
            prefix,
            bundle.Flag(web, "configurableProxy"),
            [.. overrides.Keys],
            new() { ["web"] = normalized }
        );
    }

    private static JsonObject Gzip(Bundle bundle, JsonNode? owner) =>
        new() { ["use_static"] = bundle.Text(owner.Field("gzip"), "use_static")?.ToLowerInvariant() ?? "" };

    private static JsonObject Headers(Bundle bundle, JsonNode? owner) =>
        owner
            .TextMap("headers")
            .FirstOrDefault(header => !HeaderName().IsMatch(header.Key) || header.Value.Any(c => char.IsControl(c) || c > 'ÿ'))
            .Key
            is { } bad
            ? throw bundle.Bad($"has the header '{Wording.Excerpt(bad)}', whose name or value HTTP does not allow")
            : Json.Map(owner.TextMap("headers"));

    private static bool IsAllowed(string name, string value) =>
        name switch
        {
            "client_max_body_size" => BodySize().IsMatch(value),
            "proxy_buffer_size" => BufferSize().IsMatch(value),
            "proxy_buffers" => value is [>= '1' and <= '9', ' ', .. var size] && BufferSize().IsMatch(size),
            _ => false,
        };

    [GeneratedRegex(@"\A[A-Za-z0-9!#$%&'*+.^_`|~-]+\z")]
    private static partial Regex HeaderName();

    [GeneratedRegex(@"\A(?:[1-9][0-9]?|100)m\z")]
    private static partial Regex BodySize();

    [GeneratedRegex(@"\A(?:[1-9][0-9]?|1[01][0-9]|12[0-8])k\z")]
    private static partial Regex BufferSize();
}
