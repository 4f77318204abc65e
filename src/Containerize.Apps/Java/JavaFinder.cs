using System.Text.RegularExpressions;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Files;

namespace Containerize.Apps.Java;

/// <summary>Recognises a Java deliverable: a jar, a war, a build tool's output folder, or the project that has one.</summary>
internal sealed partial class JavaFinder(SettingValues settings, Unpacker unpacker, IBuildLog log, CancellationToken cancellation)
{
    /// <summary>Enough to get from build/install/NAME to build.</summary>
    private const int MostLevelsUp = 3;
    private static readonly string[] ProjectFiles = ["pom.xml", "build.gradle", "build.gradle.kts"];
    private readonly FolderLayouts _folders = new(settings, unpacker, cancellation);

    /// <summary>Whether a folder is one that Maven or Gradle writes, rather than a project.</summary>
    public static bool IsOutput(string folder) =>
        ProjectOf(folder) is { } project && project != folder && ProjectFiles.Any(file => File.Exists(Path.Combine(project, file)));

    /// <summary>The folder above the nearest target or build folder, or else the deliverable's own.</summary>
    public static string? ProjectOf(string path)
    {
        var start = Directory.Exists(path) ? path : Path.GetDirectoryName(path);
        var folder = start;
        for (var up = 0; up < MostLevelsUp && folder is not null; up++, folder = Path.GetDirectoryName(folder))
        {
            if (HasOutputName(folder))
            {
                return Path.GetDirectoryName(folder);
            }
        }

        return start;
    }

    public FoundApp FromArchive(string path, List<FileEntry> entries, IReadOnlyList<string>? siblings = null)
    {
        var name = Path.GetFileName(path);
        var archive = new ArchiveTree(path, entries).WithoutModes();
        if (entries.Find(SourceFolder.LeavesRoot) is { } link)
        {
            throw archive.LeavesRoot(link);
        }

        var manifest = JarManifest.In(archive);
        var order = entries.Index().ToDictionary(entry => entry.Item.Path, entry => entry.Index);
        List<FileEntry> files = [.. archive.Read().OrderBy(file => order.GetValueOrDefault(file.Path))];
        if (name == FolderLayouts.QuarkusJar)
        {
            return Found(_folders.Quarkus(Path.GetDirectoryName(path)!), path, "quarkus-app");
        }

        if (SpringBootLayout.Is(archive, manifest))
        {
            return Found(SpringBootLayout.Read(name, archive, manifest, files), path);
        }

        var needsServer = archive.Find("/WEB-INF") is not null && manifest["Main-Class"] is null;
        if (needsServer || name.EndsWith(".war", StringComparison.OrdinalIgnoreCase))
        {
            return FoundWar(files, path);
        }

        return Found(JarLayout.Read(path, archive, siblings ?? [], settings, log), path);
    }

    /// <summary>Null if nothing that was built is there.</summary>
    public FoundApp? FromFolder(string folder)
    {
        string[] outputs = [folder, Path.Combine(folder, "target"), Path.Combine(folder, "build")];
        foreach (var output in outputs.Where(Directory.Exists))
        {
            var project = HasOutputName(output) ? Path.GetDirectoryName(output)! : output;
            if (FromOutput(output, Path.GetFileName(project)) is { } found)
            {
                return found;
            }
        }

        return FromClasses(folder);
    }

    /// <summary>Maven's target/classes, named directly. Its dependencies lie beside it.</summary>
    private FoundApp? FromClasses(string folder)
    {
        if (Path.GetFileName(folder) != "classes" || Path.GetDirectoryName(folder) is not { } output || Path.GetFileName(output) == "build")
        {
            return null;
        }

        return _folders.Classes(output, ownJars: []) is { } classes ? Found(classes, folder, Path.GetFileName(ProjectOf(output))) : null;
    }

    /// <summary>What is most complete comes first: a build tool leaves its intermediate results beside its final one.</summary>
    private FoundApp? FromOutput(string folder, string name) =>
        FromQuarkus(folder, name) ?? FromDistribution(folder) ?? FromArchivesOrClasses(folder, name);

    private FoundApp? FromQuarkus(string folder, string name)
    {
        string[] places = [folder, Path.Combine(folder, "quarkus-app")];
        var app = Array.Find(places, place => File.Exists(Path.Combine(place, FolderLayouts.QuarkusJar)));
        return app is null ? null : Found(_folders.Quarkus(app), app, name);
    }

    private FoundApp? FromDistribution(string folder)
    {
        foreach (var distribution in Sorted(Path.Combine(folder, "install"), Directory.GetDirectories).Prepend(folder))
        {
            if (FolderLayouts.StartScriptIn(distribution) is { } script)
            {
                return Found(_folders.Distribution(distribution, script), distribution, Path.GetFileName(script));
            }
        }

        return null;
    }

    private FoundApp? FromArchivesOrClasses(string folder, string name)
    {
        // In Gradle's build folder "libs" holds the project's own jars; anywhere else, its dependencies.
        var isGradle = Path.GetFileName(folder) == "build";
        var own = Sorted(isGradle ? Path.Combine(folder, "libs") : folder, Directory.GetFiles)
            .Where(file => Path.GetExtension(file) is ".jar" or ".war")
            .ToList();
        var archives = own.FindAll(file => !SideProduct().IsMatch(Path.GetFileName(file)));
        var runnable = archives.FindAll(IsRunnable);
        if (runnable.Count == 0 && _folders.Classes(folder, own) is { } classes)
        {
            return Found(classes, folder, archives is [var only] ? Path.GetFileNameWithoutExtension(only) : name);
        }

        var candidates = runnable.Count > 0 ? runnable : archives;
        if (candidates.Count > 1)
        {
            var names = Wording.List(candidates.Select(file => Path.GetFileName(file)));
            throw new ContainerizeException(Codes.UnknownInput, $"'{folder}' holds several Java archives: {names}. Name the one to use.");
        }

        if (candidates is not [var archive])
        {
            return null;
        }

        var entries = unpacker.ReadZip(new DiskContent(archive), cancellation);
        return FromArchive(archive, entries, [.. FolderLayouts.LibrariesIn(folder).Except(own)]);
    }

    private FoundApp FoundWar(List<FileEntry> files, string path)
    {
        var release = ClassFile.JavaRelease(files);
        var war = new WarApp(files, release);
        return Found(
            war,
            $"the web application {Path.GetFileName(path)}",
            path,
            Path.GetFileNameWithoutExtension(path),
            () => war.DefaultBase(JavaBases.Chosen(release, settings))
        );
    }

    private FoundApp Found(JavaLayout layout, string path, string? name = null)
    {
        var release = ClassFile.JavaRelease(layout.OwnClasses);
        return Found(
            new JavaApp(layout, release),
            release is null ? layout.Description : $"{layout.Description}, for Java {release}",
            path,
            name ?? Path.GetFileNameWithoutExtension(path),
            () => JavaBases.Temurin(JavaBases.Chosen(release, settings))
        );
    }

    private static FoundApp Found(IApp app, string description, string path, string fileName, Func<string> defaultBase)
    {
        var (name, version) = Naming.SplitVersion(fileName);
        return new(app, description, name, version, defaultBase) { Defaults = JibExtraFiles(path) };
    }

    /// <summary>As with Jib, what a project has in src/main/jib goes to the image's root.</summary>
    private static SettingValue[] JibExtraFiles(string path)
    {
        var folder = ProjectOf(path) is { } project ? Path.Combine(project, "src", "main", "jib") : null;
        return Directory.Exists(folder) ? [new(Known.File, folder, new Dictionary<string, string> { ["TargetPath"] = "/" })] : [];
    }

    private static bool IsRunnable(string archive) =>
        archive.EndsWith(".war", StringComparison.Ordinal) || JarManifest.OfFile(archive)["Main-Class"] is not null;

    private static bool HasOutputName(string folder) => Path.GetFileName(folder) is "target" or "build";

    private static string[] Sorted(string parent, Func<string, string[]> list) =>
        Directory.Exists(parent) ? [.. list(parent).Order(StringComparer.Ordinal)] : [];

    [GeneratedRegex(@"\Aoriginal-|-(?:sources|javadoc|tests|plain)\.[jw]ar\z")]
    private static partial Regex SideProduct();
}
