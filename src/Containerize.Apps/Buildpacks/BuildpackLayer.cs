using System.Text.Json.Nodes;
using Containerize.Apps.Settings;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>A layer that a buildpack left: a folder, and a TOML file beside it that says what it is for.</summary>
internal sealed record BuildpackLayer(Buildpack Owner, string Folder, JsonObject Descriptor)
{
    public string Name => Path.GetFileName(Folder);

    public bool IsForLaunch => Types.Flag("launch");

    public bool IsForBuild => Types.Flag("build");

    public bool IsCached => Types.Flag("cache");

    private JsonNode? Types => Owner.Api < 6 ? Descriptor : Descriptor.Field("types");

    /// <summary>In the order of their names, which is the order in which they apply.</summary>
    public static List<BuildpackLayer> In(string layersFolder, Buildpack owner) =>
        [
            .. Directory
                .GetFiles(layersFolder, "*.toml")
                .Where(file =>
                    Path.GetFileName(file) is not ("launch.toml" or "build.toml" or "store.toml" or ".toml" or "..toml" or "...toml")
                )
                .Select(file => new BuildpackLayer(owner, file[..^".toml".Length], Toml.ReadIfPresent(file)))
                .OrderBy(layer => layer.Name, StringComparer.Ordinal),
        ];

    /// <param name="phase"><c>build</c> or <c>launch</c>.</param>
    public IEnumerable<EnvironmentChange> Environment(string phase)
    {
        (string Folder, string Variable)[] standard =
            phase == "build"
                ?
                [
                    ("bin", "PATH"),
                    ("lib", "LD_LIBRARY_PATH"),
                    ("lib", "LIBRARY_PATH"),
                    ("include", "CPATH"),
                    ("pkgconfig", "PKG_CONFIG_PATH"),
                ]
                : [("bin", "PATH"), ("lib", "LD_LIBRARY_PATH")];
        return standard
            .Select(path => new EnvironmentChange(path.Variable, Path.Combine(Folder, path.Folder), EnvironmentAction.Prepend, ":"))
            .Where(change => Directory.Exists(change.Value))
            .Concat(ChangesIn("env"))
            .Concat(ChangesIn($"env.{phase}"));
    }

    /// <summary>A file's name up to its first dot is the variable, the rest says what to do, and its content is taken as it is.</summary>
    public IEnumerable<EnvironmentChange> ChangesIn(string subfolder)
    {
        static string Read(string file) => File.Exists(file) ? System.Text.Encoding.UTF8.GetString(UserText.ReadFileBytes(file)) : "";

        foreach (var file in FilesIn(subfolder))
        {
            var parts = Path.GetFileName(file).Split('.', 2);
            if (
                Planning.RuntimeSettings.IsVariableName(parts[0])
                && (parts.ElementAtOrDefault(1) ?? "override") is "override" or "default" or "append" or "prepend"
            )
            {
                var action = Enum.Parse<EnvironmentAction>(parts.ElementAtOrDefault(1) ?? "override", ignoreCase: true);
                yield return new(parts[0], Read(file), action, Read(Path.Combine(Folder, subfolder, $"{parts[0]}.delim")));
            }
        }
    }

    public IEnumerable<string> FilesIn(string subfolder) =>
        Directory.Exists(Path.Combine(Folder, subfolder))
            ? Directory.GetFiles(Path.Combine(Folder, subfolder)).Order(StringComparer.Ordinal)
            : [];
}
