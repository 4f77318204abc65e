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
        (_package, _log) = (package, log);
        static bool IsOwn(FileEntry entry) => entry.Name != "node_modules";

        // The ignore file is not applied to dependencies: it nearly always lists node_modules, for a Dockerfile that installs them anew.
        var rules = new IgnoreRules(tree, package.Folder);
        _installed = [.. graph.Packages.Where(found => found.IsInstalled).Select(found => (found, tree.Read(found.Folder, IsOwn)))];
        _own =
        [
            .. graph
                .Packages.Where(found => !found.IsInstalled)
                .Prepend(package)
                .SelectMany(found => rules.Read(tree, found.Folder, IsOwn))
                .DistinctBy(file => file.Path),
        ];
        _own = _own.ConvertAll(file =>
            file.Path == ImagePath.Join(package.Folder, PackageJson.FileName) ? ReadableByNode(file, package) : file
        );
        _connections =
        [
            .. graph
                .Connections()
                .Concat(graph.ProgramLinks(package.Folder, package.Names("dependencies")))
                .DistinctBy(entry => entry.Path),
        ];
        rules.ReportSecrets(log);
        if (_own.Concat(_installed.SelectMany(found => found.Files)).FirstOrDefault(SourceFolder.LeavesRoot) is { } link)
        {
            throw tree.LeavesRoot(link);
        }
    }

    public List<LayerPlan> LayersUnder(string folder) =>
        [
            new("dependencies", [.. _installed.SelectMany(found => found.Files).Concat(_connections).Select(file => file.Under(folder))]),
            new("app", [.. _own.Select(file => file.Under(folder))]),
        ];

    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        WarnOfForeignAddons(runtime);
        var files = new ArchiveTree(
            _package.Name,
            [.. LayersUnder(ImagePath.Root).SelectMany(layer => layer.Entries).DistinctBy(file => file.Path)]
        );
        var command = settings.HasOwnCommand() ? null : NodeCommand.For(_package, files, _log);
        var folder = settings.AppFolder();
        var workingDirectory = ImagePath.Join(folder, _package.Folder);
        return Task.FromResult(
            new ImagePlan(
                folder,
                LayersUnder(folder),
                new()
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
                }
            )
        );
    }

    /// <summary>We read UTF-16 and comments. Node reads neither, and would refuse to start beside such a package.json.</summary>
    private static FileEntry ReadableByNode(FileEntry file, PackageJson package)
    {
        using var content = file.Content?.Open();
        var bytes = content is null ? null : UserText.ReadBytes(content, file.Path, UserText.MaxBytes);
        return bytes is null || Json.TryParse(bytes) is not null
            ? file
            : FileEntry.Generated(file.Path, package.Json.ToBytes(indented: true));
    }

    /// <summary>A package that ships addons for many platforms is fine as long as one of them fits.</summary>
    private void WarnOfForeignAddons(RuntimeId runtime)
    {
        var foreign = _installed
            .Append((Package: _package, Files: _own))
            .Select(found =>
                (
                    found.Package.Name,
                    Platforms: found
                        .Files.Where(file => file.Kind == EntryKind.File && file.Path.EndsWith(".node", StringComparison.Ordinal))
                        .Select(file => NativeBinary.PlatformOf(file.Content!))
                        .OfType<string>()
                        .Distinct()
                        .ToList()
                )
            )
            .Where(found => found.Platforms.Count > 0 && !found.Platforms.Contains($"linux/{runtime.Platform.Architecture}"))
            .Select(found => $"{found.Name} ({Wording.List(found.Platforms)})")
            .Order(StringComparer.Ordinal)
            .ToList();
        if (foreign.Count > 0)
        {
            _log.Warn(
                Codes.OtherPlatform,
                $"These packages have native addons, but none for {runtime.Platform}: {Wording.List(foreign)}. Install them for that platform, as with npm's --os and --cpu."
            );
        }
    }
}
