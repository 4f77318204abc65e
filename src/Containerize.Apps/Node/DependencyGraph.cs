using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Node;

/// <summary>
/// The installed packages that an application can reach, found as Node finds them: upwards through node_modules, and
/// through links. That holds for npm, Yarn and pnpm alike, and needs no lock file and no script.
/// </summary>
internal sealed class DependencyGraph
{
    private readonly FileTree _tree;
    private readonly Dictionary<string, PackageJson> _packages = [];
    private readonly List<FileEntry> _links = [];
    private readonly HashSet<string> _searched = [];

    public DependencyGraph(FileTree tree, PackageJson app, IEnumerable<string>? furtherRoots = null)
    {
        _tree = tree;
        _packages[app.Folder] = app;
        var pending = new Queue<(PackageJson From, string Name, bool Required)>([
            .. Edges(app),
            .. furtherRoots?.Select(name => (app, name, false)) ?? [],
        ]);
        while (pending.TryDequeue(out var edge))
        {
            if (Resolve(edge.From.Folder, edge.Name) is not { } folder)
            {
                (edge.From == app ? Missing : MissingIndirectly).AddRange(
                    edge.Required ? [edge.From == app ? edge.Name : $"{edge.Name} (for {edge.From.Name})"] : []
                );
            }
            else if (!_packages.ContainsKey(folder))
            {
                Edges(_packages[folder] = PackageJson.In(tree, folder)).ToList().ForEach(pending.Enqueue);
            }
        }

        _packages.Remove(app.Folder);
    }

    public IReadOnlyCollection<PackageJson> Packages => _packages.Values;

    /// <summary>The application's own dependencies that are not installed.</summary>
    public List<string> Missing { get; } = [];

    public List<string> MissingIndirectly { get; } = [];

    /// <summary>What is directly in a node_modules folder, scoped packages included.</summary>
    public static IEnumerable<FileEntry> Installed(FileTree tree, string modules) =>
        tree.List(modules).SelectMany(entry => entry is { Kind: EntryKind.Directory, Name: ['@', ..] } ? tree.List(entry.Path) : [entry]);

    /// <summary>The links that lead to these packages and their programs, and the clients that tools generate beside them.</summary>
    public IEnumerable<FileEntry> Connections()
    {
        bool IsInPackage(string path) =>
            path != ImagePath.Root
            && (_packages.ContainsKey(path) || (ImagePath.Name(path) != "node_modules" && IsInPackage(ImagePath.Parent(path))));

        var links = _searched
            .SelectMany(modules =>
                Installed(_tree, modules).Concat(_tree.List($"{modules}/.bin")).Concat(Installed(_tree, $"{modules}/.pnpm/node_modules"))
            )
            .Where(entry =>
                entry.LinkTarget is ['.', ..] or not (null or ['/', ..])
                && ImagePath.TryResolve(ImagePath.Parent(entry.Path), entry.LinkTarget) is { } target
                && (IsInPackage(target) || _links.Any(link => ImagePath.IsWithin(target, link.Path)))
            );
        return _links
            .Concat(links)
            .Concat(_searched.SelectMany(modules => _tree.Read($"{modules}/.prisma")))
            .DistinctBy(entry => entry.Path);
    }

    /// <summary>
    /// Links for the programs of the packages that a folder can name. pnpm, and npm on Windows, install scripts in their
    /// place, which hold this machine's paths.
    /// </summary>
    public IEnumerable<FileEntry> ProgramLinks(string appFolder, IEnumerable<string> names) =>
        from name in names.Order(StringComparer.Ordinal)
        let folder = Resolve(appFolder, name)
        where folder is not null && _packages.ContainsKey(folder)
        from program in _packages[folder].Programs()
        where _tree.HasFile(program.Path)
        let link = ImagePath.Join(appFolder, $"node_modules/.bin/{program.Name}")
        select FileEntry.Symlink(link, Path.GetRelativePath(ImagePath.Parent(link), program.Path).Replace('\\', '/'));

    /// <summary>An optional peer is not followed: it would bring in the compilers that were installed for development.</summary>
    private static IEnumerable<(PackageJson From, string Name, bool Required)> Edges(PackageJson package)
    {
        var optional = package.Names("optionalDependencies").ToHashSet();
        var peers = package
            .Names("peerDependencies")
            .Where(name => !package.Json.Field("peerDependenciesMeta").Field(name).Flag("optional"));
        return package
            .Names("dependencies")
            .Select(name => (package, name, !optional.Contains(name)))
            .Concat(optional.Concat(peers).Select(name => (package, name, false)));
    }

    private string? Resolve(string from, string name)
    {
        for (
            var folder = from;
            !name.Split('/').Any(part => part is "" or "." or "..") && !name.Contains('\0');
            folder = ImagePath.Parent(folder)
        )
        {
            var modules = ImagePath.Join(folder, "node_modules");
            if (
                ImagePath.Name(folder) != "node_modules"
                && _tree.Follow($"{modules}/{name}", _links) is { Kind: EntryKind.Directory } found
            )
            {
                _searched.Add(_tree.Follow(modules)!.Path);
                return found.Path;
            }

            if (folder == ImagePath.Root)
            {
                break;
            }
        }

        return null;
    }
}
