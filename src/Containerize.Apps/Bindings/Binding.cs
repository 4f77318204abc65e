using Containerize.Apps.Settings;
using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Apps.Bindings;

/// <summary>A service binding: a folder of files that are secret. Only the files' paths are held, never what is in them.</summary>
/// <param name="Entries">The file of each key.</param>
/// <param name="IsNamed">It comes from ContainerBindings, and not from the build's surroundings.</param>
internal sealed record Binding(string Name, string Type, string? Provider, IReadOnlyDictionary<string, string> Entries, bool IsNamed)
{
    public const string Certificates = "ca-certificates";

    /// <summary>The folders that hold bindings, best first.</summary>
    public static List<string> Roots(SettingValues settings, Variables environment)
    {
        var named = settings.Path(Known.Bindings);
        return named is null || Directory.Exists(named)
            ? [.. new[] { named, environment["SERVICE_BINDING_ROOT"], environment["CNB_BINDINGS"], "/platform/bindings" }.Where(Directory.Exists).Select(root => Path.GetFullPath(root!)).Distinct()]
            : throw new ContainerizeException(Codes.MissingSource, $"ContainerBindings is '{named}', which is not a folder. Give the folder that holds one folder for each binding.");
    }

    /// <summary>Of two with one name, the better root's wins.</summary>
    public static List<Binding> ReadAll(SettingValues settings, Variables environment) =>
    [
        .. Roots(settings, environment).SelectMany(root => Visible(Directory.GetDirectories(root)).Select(folder => Read(folder, root == settings.Path(Known.Bindings))))
            .OfType<Binding>().DistinctBy(binding => binding.Name),
    ];

    public bool Is(string type) => Type.Equals(type, StringComparison.OrdinalIgnoreCase);

    public string? Value(string key) => Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase)).Value is { } file ? UserText.ReadFile(file).Trim() : null;

    /// <summary>Kubernetes mounts a secret through folders whose names start with dots.</summary>
    private static IEnumerable<string> Visible(string[] paths) => paths.Where(path => Path.GetFileName(path)[0] != '.').Order(StringComparer.Ordinal);

    private static Binding? Read(string folder, bool isNamed)
    {
        Dictionary<string, string> Files(string path) => Directory.Exists(path) ? Visible(Directory.GetFiles(path)).ToDictionary(file => Path.GetFileName(file)) : [];
        string? Text(string file) => File.Exists(Path.Combine(folder, file)) ? UserText.ReadFile(Path.Combine(folder, file)).Trim() : null;

        var name = Path.GetFileName(folder);
        return Text("type") is { Length: > 0 } type ? new(name, type, Text("provider"), Files(folder).Where(file => file.Key is not ("type" or "provider")).ToDictionary(), isNamed)
            : Text("metadata/kind") is { Length: > 0 } kind ? new(name, kind, Text("metadata/provider"), Files(Path.Combine(folder, "secret")), isNamed)
            : isNamed ? throw new ContainerizeException(Codes.InvalidBinding, $"The binding '{folder}' has no file 'type', nor 'metadata/kind'. Add one that holds its type.")
            : null;
    }
}
