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
        var further = (furtherRoots ?? []).Select(name => new Edge(app, name, IsRequired: false));
        var pending = new Queue<Edge>(Edges(app).Concat(further));
        while (pending.TryDequeue(out var edge))
        {
            if (Resolve(edge.From.Folder, edge.Name) is not { } folder)
            {
                NoteMissing(edge, app);
            }
            else if (!_packages.ContainsKey(folder))
            {
                var package = PackageJson.In(tree, folder);
                _packages[folder] = package;
                foreach (var next in Edges(package))
                {
                    pending.Enqueue(next);
                }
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
        var links = _searched.SelectMany(PossibleLinksIn).Where(LeadsToPackage);
        var generated = _searched.SelectMany(modules => _tree.Read($"{modules}/.prisma"));
        return _links.Concat(links).Concat(generated).DistinctBy(entry => entry.Path);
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
    private static IEnumerable<Edge> Edges(PackageJson package)
    {
        bool IsOptionalPeer(string name) => package.Json.Field("peerDependenciesMeta").Field(name).Flag("optional");

        var optional = package.Names("optionalDependencies").ToHashSet();
        var peers = package.Names("peerDependencies").Where(name => !IsOptionalPeer(name));
        var direct = package.Names("dependencies").Select(name => new Edge(package, name, IsRequired: !optional.Contains(name)));
        return direct.Concat(optional.Concat(peers).Select(name => new Edge(package, name, IsRequired: false)));
    }

    private void NoteMissing(Edge edge, PackageJson app)
    {
        if (!edge.IsRequired)
        {
            return;
        }

        if (edge.From == app)
        {
            Missing.Add(edge.Name);
        }
        else
        {
            MissingIndirectly.Add($"{edge.Name} (for {edge.From.Name})");
        }
    }

    private IEnumerable<FileEntry> PossibleLinksIn(string modules) =>
        Installed(_tree, modules).Concat(_tree.List($"{modules}/.bin")).Concat(Installed(_tree, $"{modules}/.pnpm/node_modules"));

    /// <summary>Whether it is a relative link into one of these packages, directly or through a link that was followed.</summary>
    private bool LeadsToPackage(FileEntry entry) =>
        entry.LinkTarget is { } relative
        && !relative.StartsWith('/')
        && ImagePath.TryResolve(ImagePath.Parent(entry.Path), relative) is { } target
        && (IsInPackage(target) || _links.Any(link => ImagePath.IsWithin(target, link.Path)));

    private bool IsInPackage(string path) =>
        path != ImagePath.Root
        && (_packages.ContainsKey(path) || (ImagePath.Name(path) != "node_modules" && IsInPackage(ImagePath.Parent(path))));

    /// <summary>The folder that really holds a package. Also notes the links and the node_modules through which it was found.</summary>
    private string? Resolve(string from, string name)
    {
        if (name.Contains('\0') || name.Split('/').Any(part => part is "" or "." or ".."))
        {
            return null;
        }

        for (var folder = from; ; folder = ImagePath.Parent(folder))
        {
            var modules = ImagePath.Join(folder, "node_modules");
            var found = ImagePath.Name(folder) == "node_modules" ? null : _tree.Follow($"{modules}/{name}", _links);
            if (found is { Kind: EntryKind.Directory })
            {
                _searched.Add(_tree.Follow(modules)!.Path);
                return found.Path;
            }

            if (folder == ImagePath.Root)
            {
                return null;
            }
        }
    }

    private readonly record struct Edge(PackageJson From, string Name, bool IsRequired);
}
