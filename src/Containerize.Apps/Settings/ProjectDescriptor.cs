using System.Text.Json.Nodes;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Settings;

/// <summary>The buildpacks' project.toml, in schema 0.1 or 0.2.</summary>
internal sealed class ProjectDescriptor
{
    public const string FileName = "project.toml";
    private readonly JsonNode? _table;
    private readonly string _name;

    private ProjectDescriptor(JsonObject json, string name) => (_table, _name) = (json.Field("io").Field("buildpacks") ?? json.Field("build"), name);

    public IEnumerable<KeyValuePair<string, string>> Variables => _table.Field("build").Items("env").Concat(_table.Field("env").Items("build")).Concat(_table.Items("env"))
        .Select(variable => KeyValuePair.Create(variable.Text("name")?.Trim() ?? "", variable.Text("value") ?? variable.Field("value")?.ToText() ?? ""));

    /// <summary>The keys that choose buildpacks by name, which only flags do here.</summary>
    public IEnumerable<string> Unsupported => ((string[])["builder", "group", "buildpacks", "pre", "post"]).Where(key => _table.Field(key) is not null);

    /// <summary>Null where there is none.</summary>
    public static ProjectDescriptor? In(FileTree tree, string folder = ImagePath.Root) =>
        ImagePath.Join(folder, FileName) is var path && tree.ReadText(path) is { } text ? new(Toml.Parse(text, $"{tree}{path}"), $"{tree}{path}") : null;

    /// <summary>Its includes or excludes, which are written as in .gitignore, as the lines of a .dockerignore.</summary>
    public IEnumerable<string> IgnoreLines()
    {
        static string Anchored(string pattern) => pattern.TrimStart('!').TrimEnd('/') is var path && path.Contains('/') ? path : $"**/{path}";

        List<string> Patterns(string key) => [.. (_table.Texts(key) ?? []).Select(pattern => pattern.Trim()).Where(pattern => pattern is [not '#', ..])];
        return (Patterns("include"), Patterns("exclude")) switch
        {
            ([], var excluded) => excluded.Select(pattern => (pattern[0] == '!' ? "!" : "") + Anchored(pattern)),
            (var included, []) => included.Select(pattern => (pattern[0] == '!' ? "" : "!") + Anchored(pattern)).Prepend("**"),
            _ => throw new ContainerizeException(Codes.ConflictingSettings, $"'{_name}' has both include and exclude. Keep one."),
        };
    }
}
