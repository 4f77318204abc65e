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
    public static PackageJson In(FileTree tree, string folder) =>
        ImagePath.Join(folder, FileName) is var path && tree.ReadText(path) is { } text
            ? new(folder, Core.Text.Json.ParseUserText(text, $"{tree}{path}"))
            : new(folder, []);

    public IEnumerable<string> Names(string section) => Json.Fields(section).Select(dependency => dependency.Key.Trim());

    /// <summary>The programs that it installs, and their files.</summary>
    public IEnumerable<(string Name, string Path)> Programs() =>
        (Json.Text("bin") is { } only ? new() { [Name] = only } : Json.TextMap("bin"))
            .Select(program => (Name: ImagePath.Name(program.Key), Path: ImagePath.TryResolve(ImagePath.Root, program.Value)))
            .Where(program => program.Path is not null && program.Name is not ("" or "." or ".."))
            .Select(program => (program.Name, ImagePath.Join(Folder, program.Path!)));
}
