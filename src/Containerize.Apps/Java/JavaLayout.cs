using Containerize.Core.Files;
using Containerize.Core.Layers;

namespace Containerize.Apps.Java;

/// <summary>A Java application as it will lie in its folder, whatever built it. All paths start at that folder.</summary>
/// <param name="Description">Completes the sentence "Found ...".</param>
/// <param name="OwnClasses">Searched for a main method, and for the Java release.</param>
internal sealed record JavaLayout(
    string Description,
    IReadOnlyList<LayerPlan> Layers,
    IReadOnlyList<string> Classpath,
    IReadOnlyList<FileEntry> OwnClasses
)
{
    public string? MainClass { get; init; }

    /// <summary>Set where the application should be started with <c>-jar</c>.</summary>
    public string? Jar { get; init; }

    /// <summary>Flags that the application always needs.</summary>
    public IReadOnlyList<string> Flags { get; init; } = [];

    /// <summary>Flags that <c>-jar</c> would imply.</summary>
    public IReadOnlyList<string> ClasspathFlags { get; init; } = [];

    /// <summary>Entries at the classpath's end that are paths in the image, outside the application's folder.</summary>
    public IReadOnlyList<string> AbsoluteClasspath { get; init; } = [];

    /// <summary>The classpath for a main class of the user's choice, which Spring Boot's launcher would not start.</summary>
    public IReadOnlyList<string>? WithoutLauncher { get; init; }

    /// <summary>Jib's four layers.</summary>
    public static List<LayerPlan> Split(
        IEnumerable<FileEntry> dependencies,
        IEnumerable<FileEntry> own,
        IEnumerable<FileEntry>? ownJars = null
    )
    {
        var snapshots = dependencies.ToLookup(file => file.Name.Contains("SNAPSHOT", StringComparison.Ordinal));
        var classes = own.ToLookup(file => file.Path.EndsWith(".class", StringComparison.Ordinal));
        return
        [
            new("dependencies", [.. snapshots[false]]),
            new("snapshot dependencies", [.. snapshots[true]]),
            new("resources", [.. classes[false]]),
            new("classes", [.. classes[true], .. ownJars ?? []]),
        ];
    }

    /// <summary>For a tree in which every jar is a dependency and everything else the application's own.</summary>
    public static List<LayerPlan> Split(IReadOnlyList<FileEntry> files) => Split(files.Where(IsJar), files.Where(file => !IsJar(file)));

    public static List<LayerPlan> Under(string folder, IEnumerable<LayerPlan> layers) =>
        [.. layers.Select(layer => layer with { Entries = [.. layer.Entries.Select(entry => entry.Under(folder))] })];

    public static bool IsJar(FileEntry file) =>
        file.Kind == EntryKind.File && file.Path.EndsWith(".jar", StringComparison.OrdinalIgnoreCase);
}
