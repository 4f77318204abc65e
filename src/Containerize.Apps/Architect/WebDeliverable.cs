using System.Collections.Immutable;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>Architect's Node tgz. Its own bases serve it with nginx; on a plain Node base a small server of ours does.</summary>
internal sealed class WebDeliverable(Bundle bundle, IBuildLog log) : IApp
{
    private const string Bin = $"{Bundle.Home}/bin";
    private const string Server = $"{Bin}/static-server.cjs";
    private const int WebPort = 8080;
    private const int NodePort = 9090;
    private static readonly string[] ProbeKinds = ["liveness", "readiness"];
    private readonly WebSettings _web = WebSettings.Read(bundle);

    private string? Main => _web.Main is null ? null : Bundle.AppFolder + _web.Main;

    /// <summary>Whether anything listens on 8080 when there is no nginx.</summary>
    private bool NeedsServer => _web.Content is not null || _web.HasConfigurableProxy || Main is null;

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        if (_web.Main is { } main && !bundle.Tree.HasFile(main) && !bundle.Tree.HasFile($"{main}.js") && bundle.Tree.Follow(main) is null)
        {
            throw bundle.Bad($"names the main file '{main[1..]}', which the package does not hold");
        }

        var isPlain = !await Bundle.IsArchitectBaseAsync(baseView, cancellation);
        var files = isPlain ? bundle.Files.ConvertAll(Bundle.ForEveryone) : bundle.Files;
        var isDependency = files.ToLookup(file => ImagePath.IsWithin(file.Path, "/node_modules"), file => file.Under(Bundle.AppFolder));
        var config = new ConfigChanges
        {
            Cmd = [$"{Bin}/run_nginx"],
            Environment =
            [
                new("MAIN_JAVASCRIPT_FILE", Main ?? $"{Bundle.AppFolder}/"),
                new("PROXY_PASS_HOST", "localhost"),
                new("PROXY_PASS_PORT", $"{NodePort}"),
            ],
            Labels = Labels(settings),
        };
        return new(
            Bundle.AppFolder,
            [
                new("dependencies", [.. isDependency[true]]),
                new("static", [.. StaticFiles(files)]),
                new("app", [.. isDependency[false], .. Bundle.Folders, .. Generated(isPlain)]),
            ],
            isPlain ? OnPlainBase(config) : config
        );
    }

    private ImmutableDictionary<string, string> Labels(SettingValues settings)
    {
        var maintainer = bundle.Text(bundle.Metadata.Field("docker"), "maintainer") ?? "No Maintainer set!";
        var labels = bundle.Labels.SetItem("maintainer", maintainer);
        return ReleaseSettings.Stamp(settings) is { } release ? labels.SetItem("version", release.RecordedVersion) : labels;
    }

    private ConfigChanges OnPlainBase(ConfigChanges config)
    {
        if (_web.Overrides.Count > 0)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"These overrides are nginx's, and have no effect on a plain Node base: {Wording.List(_web.Overrides)}."
            );
        }

        return config with
        {
            Entrypoint = NodeCommand(),
            Cmd = null,
            WorkingDirectory = Bundle.AppFolder,
            Environment = [new("NODE_ENV", "production"), .. config.Environment],
            AvoidsRoot = true,
        };
    }

    /// <summary>The server is loaded into the application's own process, which so stays the first one and gets the signals.</summary>
    private string[] NodeCommand() =>
        Main switch
        {
            null => ["node", Server],
            var main when NeedsServer => ["node", "--require", Server, main],
            var main => ["node", main],
        };

    private IEnumerable<FileEntry> StaticFiles(List<FileEntry> files)
    {
        if (_web.Content is not { } content)
        {
            return [];
        }

        if (content != ImagePath.Root && bundle.Tree.Find(content)?.Kind != EntryKind.Directory)
        {
            throw bundle.Bad($"names the static folder '{content[1..]}', which the package does not hold");
        }

        var target = $"{Bundle.Home}/static{_web.Prefix.TrimEnd('/')}";
        return files
            .Where(file => ImagePath.IsWithin(file.Path, content))
            .Select(Published)
            .OfType<FileEntry>()
            .Select(file => file with { Path = ImagePath.Join(target, ImagePath.Below(file.Path, content)) });
    }

    /// <summary>A relative link would lead elsewhere from the copy. Times follow the content, because ETags are made of them.</summary>
    private FileEntry? Published(FileEntry file) =>
        (file.Kind == EntryKind.Symlink ? bundle.Tree.Follow(file.Path) : file) switch
        {
            { Content: { } content } target => Bundle.ForEveryone(target) with { Path = file.Path, Time = StaticWebFiles.TimeOf(content) },
            { } folder when file.Kind == EntryKind.Symlink => FileEntry.Symlink(file.Path, ImagePath.Join(Bundle.AppFolder, folder.Path)),
            var folderOrNothing => folderOrNothing,
        };

    private IEnumerable<FileEntry> Generated(bool isPlain)
    {
        Func<int, string> probe = isPlain ? NodeProbe : WgetProbe;
        foreach (var kind in ProbeKinds)
        {
            yield return Bundle.Script($"{Bin}/{kind}_nginx.sh", isPlain && !NeedsServer ? "exit 0" : probe(WebPort));
            yield return Bundle.Script($"{Bin}/{kind}_node.sh", Main is null ? "exit 0" : probe(NodePort));
        }

        yield return FileEntry.Generated($"{Bundle.Home}/nginx-radish.json", _web.Normalized.ToBytes(indented: true));
        if (Main is null)
        {
            yield return Bundle.Script($"{Bin}/run_node", "trap 'exit 0' TERM INT\nwhile :; do sleep 3600 & wait $!; done");
        }

        if (isPlain && NeedsServer)
        {
            yield return FileEntry.Generated(Server, Resources.Bytes("static-server.cjs"));
        }
    }

    /// <summary>Without nginx in front, it asks only that something answers: a server with no route for "/" is still alive.</summary>
    private static string NodeProbe(int port) =>
        $"exec node -e \"require('http').get('http://localhost:{port}/', r => process.exit(r.statusCode < 500 ? 0 : 1))"
        + ".on('error', () => process.exit(1))\"";

    private static string WgetProbe(int port) => $"exec wget --spider -q http://localhost:{port}/";
}
