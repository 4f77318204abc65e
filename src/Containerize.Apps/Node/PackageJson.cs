using System.Text.Json.Nodes;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Node;

/// <summary>A package's package.json, and the folder that really holds it.</summary>
internal sealed record PackageJson(string Folder, JsonObject Json)
{
    public const string FileName = "package.json";

    public string Name => Json.Text("name") is { Length: > 0 } name ? name : ImagePath.Name(Folder);

    /// <summary>A package that was installed, as against one that a link leads to in the project's own source.</summary>
    public bool IsInstalled => Folder.Contains("/node_modules/", StringComparison.Ordinal);

    /// <summary>A folder with no such file is still a package to Node.</summary>
    public static PackageJson In(FileTree tree, string folder)
    {
        var path = ImagePath.Join(folder, FileName);
        return new(folder, tree.ReadText(path) is { } text ? Core.Text.Json.ParseUserText(text, $"{tree}{path}") : []);
    }

    public IEnumerable<string> Names(string section) => Json.Fields(section).Select(dependency => dependency.Key.Trim());

    /// <summary>The programs that it installs, and their files.</summary>
    public IEnumerable<(string Name, string Path)> Programs()
    {
        var declared = Json.Text("bin") is { } only ? new() { [Name] = only } : Json.TextMap("bin");
        foreach (var (command, file) in declared)
        {
            var name = ImagePath.Name(command);
            if (name is not ("" or "." or "..") && ImagePath.TryResolve(ImagePath.Root, file) is { } path)
            {
                yield return (name, ImagePath.Join(Folder, path));
            }
        }
    }
}
