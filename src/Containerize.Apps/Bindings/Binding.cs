using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Apps.Bindings;

/// <summary>A service binding: a folder of files that are secret. Only the files' paths are held, never what is in them.</summary>
/// <param name="Entries">The file of each key.</param>
/// <param name="IsNamed">It comes from ContainerBindings, and not from the build's surroundings.</param>
internal sealed record Binding(string Name, string Type, string? Provider, IReadOnlyDictionary<string, string> Entries, bool IsNamed)
{
    public const string Certificates = "ca-certificates";
    private const string Remedy = "Give the folder that holds one folder for each binding.";

    /// <summary>The folders that hold bindings, best first.</summary>
    public static List<string> Roots(SettingValues settings, Variables environment)
    {
        var named = settings.Path(Known.Bindings);
        if (named is not null && !Directory.Exists(named))
        {
            throw new ContainerizeException(Codes.MissingSource, $"ContainerBindings is '{named}', which is not a folder. {Remedy}");
        }

        if (named is not null && TryRead(named, isNamed: true) is not null)
        {
            throw new ContainerizeException(Codes.InvalidBinding, $"ContainerBindings is '{named}', which is itself a binding. {Remedy}");
        }

        var platform = environment["CNB_PLATFORM_DIR"] is { } folder
            ? Path.Combine(folder, "bindings")
            : SystemPath.OnUnix("/platform/bindings");
        string?[] roots = [named, environment["SERVICE_BINDING_ROOT"], environment["CNB_BINDINGS"], platform];
        return [.. roots.OfType<string>().Where(Directory.Exists).Select(Path.GetFullPath).Distinct()];
    }

    /// <summary>Of two with one name, the better root's wins.</summary>
    public static List<Binding> ReadAll(SettingValues settings, Variables environment)
    {
        var bindings = new List<Binding>();
        foreach (var root in Roots(settings, environment))
        {
            var isNamed = root == settings.Path(Known.Bindings);
            foreach (var folder in Visible(Directory.GetDirectories(root)))
            {
                if (TryRead(folder, isNamed) is { } binding)
                {
                    bindings.Add(binding);
                }
                else if (isNamed)
                {
                    throw new ContainerizeException(
                        Codes.InvalidBinding,
                        $"The binding '{folder}' has no file 'type', nor 'metadata/kind'. Add one that holds its type."
                    );
                }
            }
        }

        return [.. bindings.DistinctBy(binding => binding.Name)];
    }

    public bool Is(string type) => Type.Equals(type, StringComparison.OrdinalIgnoreCase);

    /// <summary>The file of a key, in any letter case.</summary>
    public string? FileOf(string key) => Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase)).Value;

    public string? Value(string key) => Text(FileOf(key));

    /// <summary>Kubernetes mounts a secret through folders whose names start with dots.</summary>
    private static IEnumerable<string> Visible(string[] paths) =>
        paths.Where(path => Path.GetFileName(path) is [not '.', ..] name && !DesktopFiles.IsViewCache(name)).Order(StringComparer.Ordinal);

    private static Binding? TryRead(string folder, bool isNamed)
    {
        string At(string path) => Path.Combine(folder, path);

        var name = Path.GetFileName(folder);
        if (Text(At("type")) is [_, ..] type)
        {
            var entries = Files(folder).Where(file => file.Key is not ("type" or "provider")).ToDictionary();
            return new(name, type, Text(At("provider")), entries, isNamed);
        }

        // The older layout of the buildpacks' own specification.
        if (Text(At("metadata/kind")) is [_, ..] kind)
        {
            return new(name, kind, Text(At("metadata/provider")), Files(At("secret")), isNamed);
        }

        return null;
    }

    private static Dictionary<string, string> Files(string folder) =>
        Directory.Exists(folder) ? Visible(Directory.GetFiles(folder)).ToDictionary(file => Path.GetFileName(file)) : [];

    private static string? Text(string? file) => File.Exists(file) ? UserText.ReadFile(file).Trim() : null;
}
