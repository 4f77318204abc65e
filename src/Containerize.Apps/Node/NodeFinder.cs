using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Node;

/// <summary>Recognises a Node package in a folder or a tarball, and decides how much around it belongs to it.</summary>
internal static class NodeFinder
{
    /// <summary>A tarball holds only what its author packed, so packages that nothing declares stay too.</summary>
    public static FoundApp FromTarball(ArchiveTree tree, SettingValues settings, IBuildLog log)
    {
        var package = PackageJson.In(tree, ImagePath.Root);
        var forDevelopment = new DependencyGraph(tree, package, package.Names("devDependencies"))
            .Packages.Select(found => found.Folder)
            .ToHashSet();
        var undeclared = DependencyGraph
            .Installed(tree, "/node_modules")
            .Where(entry => entry.Name[0] != '.' && !forDevelopment.Contains(tree.Follow(entry.Path)?.Path ?? ""))
            .Select(entry => entry.Path["/node_modules/".Length..]);
        return Found(tree, package, new(tree, package, undeclared), settings, log);
    }

    public static FoundApp FromFolder(string folder, SettingValues settings, IBuildLog log)
    {
        var own = SourceFolder.Tree(folder, settings);
        var package = PackageJson.In(own, ImagePath.Root);
        var root = WorkspaceAround(folder) ?? AroundLinkedFolders(folder, package);
        if (root != folder && !IsSelfContained(own, package))
        {
            var workspace = SourceFolder.Tree(root, settings);
            var member = package with { Folder = $"/{Path.GetRelativePath(root, folder).Replace('\\', '/')}" };
            return Found(workspace, member, new(workspace, member), settings, log);
        }

        return Found(own, package, new(own, package), settings, log);
    }

    private static FoundApp Found(FileTree tree, PackageJson package, DependencyGraph graph, SettingValues settings, IBuildLog log)
    {
        if (graph.Missing.Count > 0)
        {
            throw new ContainerizeException(
                Codes.MissingDependency,
                $"These dependencies of '{tree}' are declared but not installed: {Wording.List(graph.Missing)}. {HowToInstall(tree)}"
            );
        }

        if (graph.MissingIndirectly.Count > 0)
        {
            log.Warn(
                Codes.MissingDependency,
                $"These packages are needed but not installed: {Wording.List(graph.MissingIndirectly)}. Install the dependencies again."
            );
        }

        var dependencies = Wording.Count(graph.Packages.Count, "production dependency", "production dependencies");
        return new(
            new NodeApp(tree, package, graph, log),
            $"the Node package {package.Name} with {dependencies}",
            package.Name is { Length: > 0 } name ? name.TrimStart('@') : Path.GetFileNameWithoutExtension($"{tree}"),
            package.Json.Text("version"),
            () => NodeBases.For(WantedVersion(tree, package, settings))
        );
    }

    private static string HowToInstall(FileTree tree) =>
        tree switch
        {
            ArchiveTree => "List them in bundleDependencies before 'npm pack', or give the project's folder.",
            _ when tree.HasFile("/.pnp.cjs") => "Yarn's Plug'n'Play is not supported: set nodeLinker to node-modules.",
            _ => "Run 'npm ci' or its equivalent first, or pass --builder default.",
        };

    private static string? WantedVersion(FileTree tree, PackageJson package, SettingValues settings) =>
        settings.BuildVariable("BP_NODE_VERSION") ?? PinnedVersion(tree, package) ?? package.Json.Field("engines").Text("node");

    /// <summary>From a version manager's file, beside the package or at the root of its workspace.</summary>
    private static string? PinnedVersion(FileTree tree, PackageJson package)
    {
        string? Read(string name) => tree.ReadText(ImagePath.Join(package.Folder, name)) ?? tree.ReadText($"/{name}");

        var text = Read(".nvmrc") ?? Read(".node-version");
        return text?.Split('\n').Select(line => line.Split('#')[0].Trim()).FirstOrDefault(line => line.Length > 0);
    }

    private static bool IsSelfContained(FileTree tree, PackageJson package)
    {
        try
        {
            return new DependencyGraph(tree, package) is { Missing: [], MissingIndirectly: [] };
        }
        catch (ContainerizeException failure) when (failure.Code == Codes.InvalidPath)
        {
            return false;
        }
    }

    /// <summary>Links may be followed as far as the project itself says that it reaches: a workspace's root.</summary>
    private static string? WorkspaceAround(string folder)
    {
        for (var above = Path.GetDirectoryName(folder); above is not null; above = Path.GetDirectoryName(above))
        {
            var file = Path.Combine(above, PackageJson.FileName);
            if (
                File.Exists(Path.Combine(above, "pnpm-workspace.yaml"))
                || (File.Exists(file) && Json.TryParse(UserText.ReadFile(file)).Field("workspaces") is not null)
            )
            {
                return above;
            }
        }

        return null;
    }

    /// <summary>Or as far as its own <c>file:</c> and <c>link:</c> dependencies do.</summary>
    private static string AroundLinkedFolders(string folder, PackageJson package)
    {
        static int LevelsUp(string version) =>
            version.Split(':', 2) is ["file" or "link", var path] ? path.Split('/', '\\').TakeWhile(part => part == "..").Count() : 0;

        var levels = package.Json.TextMap("dependencies").Values.Select(LevelsUp).DefaultIfEmpty().Max();
        for (var level = 0; level < levels; level++)
        {
            folder = Path.GetDirectoryName(folder) ?? folder;
        }

        return folder;
    }
}
