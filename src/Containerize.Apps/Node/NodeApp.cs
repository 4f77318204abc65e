using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Node;

/// <summary>A Node package and its production dependencies, already installed. No script is run.</summary>
internal sealed class NodeApp : IApp
{
    private readonly PackageJson _package;
    private readonly IBuildLog _log;
    private readonly List<(PackageJson Package, List<FileEntry> Files)> _installed;
    private readonly List<FileEntry> _connections;
    private readonly List<FileEntry> _own;

    public NodeApp(FileTree tree, PackageJson package, DependencyGraph graph, IBuildLog log)
    {
        _package = package;
        _log = log;

        // The ignore file is not applied to dependencies: it nearly always lists node_modules, for a Dockerfile that installs them anew.
        var rules = new IgnoreRules(tree, package.Folder);
        _installed = [.. graph.Packages.Where(found => found.IsInstalled).Select(found => (found, tree.Read(found.Folder, IsOwn)))];

        var sources = graph.Packages.Where(found => !found.IsInstalled).Prepend(package);
        var files = sources.SelectMany(found => rules.Read(tree, found.Folder, IsOwn)).DistinctBy(file => file.Path).ToList();
        var manifest = ImagePath.Join(package.Folder, PackageJson.FileName);
        _own = files.ConvertAll(file => file.Path == manifest ? ReadableByNode(file, package) : file);

        var programs = graph.ProgramLinks(package.Folder, package.Names("dependencies"));
        _connections = [.. graph.Connections().Concat(programs).DistinctBy(entry => entry.Path)];
        rules.ReportSecrets(log);
        if (_own.Concat(_installed.SelectMany(found => found.Files)).FirstOrDefault(SourceFolder.LeavesRoot) is { } link)
        {
            throw tree.LeavesRoot(link);
        }
    }

    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        WarnOfForeignAddons(runtime);
        var entries = LayersUnder(ImagePath.Root).SelectMany(layer => layer.Entries).DistinctBy(file => file.Path);
        var files = new ArchiveTree(_package.Name, [.. entries]);
        var command = settings.HasOwnCommand() ? null : NodeCommand.For(_package, files, _log);
        var folder = settings.AppFolder();
        var workingDirectory = ImagePath.Join(folder, _package.Folder);
        var config = new ConfigChanges
        {
            Entrypoint = command?.Words,
            WorkingDirectory = workingDirectory,
            Environment =
            [
                new("NODE_ENV", "production"),
                new("PATH", ImagePath.Join(workingDirectory, "node_modules/.bin"), EnvironmentAction.Append, ":"),
                .. command?.Environment ?? [],
            ],
            AvoidsRoot = true,
        };
        return Task.FromResult(new ImagePlan(folder, LayersUnder(folder), config));
    }

    private static bool IsOwn(FileEntry entry) => entry.Name != "node_modules";

    /// <summary>We read UTF-16 and comments. Node reads neither, and would refuse to start beside such a package.json.</summary>
    private static FileEntry ReadableByNode(FileEntry file, PackageJson package)
    {
        using var content = file.Content?.Open();
        var bytes = content is null ? null : UserText.ReadBytes(content, file.Path, UserText.MaxBytes);
        return bytes is null || Json.TryParse(bytes) is not null
            ? file
            : FileEntry.Generated(file.Path, package.Json.ToBytes(indented: true));
    }

    private static List<string> AddonPlatforms(List<FileEntry> files) =>
        files
            .Where(file => file.Kind == EntryKind.File && file.Path.EndsWith(".node", StringComparison.Ordinal))
            .Select(file => NativeBinary.PlatformOf(file.Content!))
            .OfType<string>()
            .Distinct()
            .ToList();

    private List<LayerPlan> LayersUnder(string folder) =>
        [
            new("dependencies", [.. _installed.SelectMany(found => found.Files).Concat(_connections).Select(file => file.Under(folder))]),
            new("app", [.. _own.Select(file => file.Under(folder))]),
        ];

    /// <summary>A package that ships addons for many platforms is fine as long as one of them fits.</summary>
    private void WarnOfForeignAddons(RuntimeId runtime)
    {
        var foreign = new List<string>();
        foreach (var (package, files) in _installed.Append((_package, _own)))
        {
            var platforms = AddonPlatforms(files);
            if (platforms.Count > 0 && !platforms.Contains($"linux/{runtime.Platform.Architecture}"))
            {
                foreign.Add($"{package.Name} ({Wording.List(platforms)})");
            }
        }

        if (foreign.Count > 0)
        {
            foreign.Sort(StringComparer.Ordinal);
            _log.Warn(
                Codes.OtherPlatform,
                $"These packages have native addons, but none for {runtime.Platform}: {Wording.List(foreign)}. "
                    + "Install them for that platform, as with npm's --os and --cpu."
            );
        }
    }
}
