using System.Text.RegularExpressions;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Files;

namespace Containerize.Apps.Java;

/// <summary>Recognises a Java deliverable: a jar, a war, a build tool's output folder, or the project that has one.</summary>
internal sealed partial class JavaFinder(SettingValues settings, Unpacker unpacker, IBuildLog log, CancellationToken cancellation)
{
    private readonly FolderLayouts _folders = new(settings, unpacker, cancellation);

    public FoundApp FromArchive(string path, List<FileEntry> entries, IReadOnlyList<string>? siblings = null)
    {
        var (name, archive) = (Path.GetFileName(path), new ArchiveTree(path, entries).WithoutModes());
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

        if (
            archive.Find("/WEB-INF") is not null && manifest["Main-Class"] is null
            || name.EndsWith(".war", StringComparison.OrdinalIgnoreCase)
        )
        {
            var release = ClassFile.JavaRelease(files);
            var war = new WarApp(files, release);
            return Found(war, $"the web application {name}", path, Path.GetFileNameWithoutExtension(path), () =>
                war.DefaultBase(JavaBases.Chosen(release, settings))
            );
        }

        return Found(JarLayout.Read(path, archive, siblings ?? [], settings, log), path);
    }

    /// <summary>Null if nothing that was built is there.</summary>
    public FoundApp? FromFolder(string folder) =>
        new[] { folder, Path.Combine(folder, "target"), Path.Combine(folder, "build") }
            .Where(Directory.Exists)
            .Select(output =>
                FromOutput(
                    output,
                    Path.GetFileName(Path.GetFileName(output) is "target" or "build" ? Path.GetDirectoryName(output)! : output)
                )
            )
            .FirstOrDefault(found => found is not null)
        ?? FromClasses(folder);

    /// <summary>Maven's target/classes, named directly. Its dependencies lie beside it.</summary>
    private FoundApp? FromClasses(string folder) =>
        Path.GetFileName(folder) == "classes"
        && Path.GetDirectoryName(folder) is { } output
        && Path.GetFileName(output) != "build"
        && _folders.Classes(output, []) is { } classes
            ? Found(classes, folder, Path.GetFileName(ProjectOf(output)))
            : null;

    /// <summary>What is most complete comes first: a build tool leaves its intermediate results beside its final one.</summary>
    private FoundApp? FromOutput(string folder, string name)
    {
        static string[] Sorted(string parent, Func<string, string[]> list) =>
            Directory.Exists(parent) ? [.. list(parent).Order(StringComparer.Ordinal)] : [];

        if (
            new[] { folder, Path.Combine(folder, "quarkus-app") }.FirstOrDefault(app =>
                File.Exists(Path.Combine(app, FolderLayouts.QuarkusJar))
            ) is
            { } quarkus
        )
        {
            return Found(_folders.Quarkus(quarkus), quarkus, name);
        }

        foreach (var distribution in Sorted(Path.Combine(folder, "install"), Directory.GetDirectories).Prepend(folder))
        {
            if (FolderLayouts.StartScriptIn(distribution) is { } script)
            {
                return Found(_folders.Distribution(distribution, script), distribution, Path.GetFileName(script));
            }
        }

        // In Gradle's build folder "libs" holds the project's own jars; anywhere else, its dependencies.
        var isGradle = Path.GetFileName(folder) == "build";
        var own = Sorted(isGradle ? Path.Combine(folder, "libs") : folder, Directory.GetFiles)
            .Where(file => Path.GetExtension(file) is ".jar" or ".war")
            .ToList();
        var archives = own.FindAll(file => !SideProduct().IsMatch(Path.GetFileName(file)));
        var runnable = archives.FindAll(file =>
            file.EndsWith(".war", StringComparison.Ordinal) || JarLayout.ManifestOf(file)["Main-Class"] is not null
        );
        if (runnable.Count == 0 && _folders.Classes(folder, own) is { } classes)
        {
            return Found(classes, folder, archives is [var only] ? Path.GetFileNameWithoutExtension(only) : name);
        }

        return (runnable.Count > 0 ? runnable : archives) switch
        {
            [] => null,
            [var archive] => FromArchive(
                archive,
                unpacker.ReadZip(new DiskContent(archive), cancellation),
                [.. FolderLayouts.LibrariesIn(folder).Except(own)]
            ),
            var several => throw new ContainerizeException(
                Codes.UnknownInput,
                $"'{folder}' holds several Java archives: {Wording.List(several.Select(file => Path.GetFileName(file)))}. Name the one to use."
            ),
        };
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
        return new(app, description, name, version, defaultBase)
        {
            Defaults =
                ProjectOf(path) is { } project && Path.Combine(project, "src", "main", "jib") is var extra && Directory.Exists(extra)
                    ? [new(Known.File, extra, new Dictionary<string, string> { ["TargetPath"] = "/" })]
                    : [],
        };
    }

    /// <summary>Whether a folder is one that Maven or Gradle writes, rather than a project.</summary>
    public static bool IsOutput(string folder) =>
        ProjectOf(folder) is { } project
        && project != folder
        && Array.Exists(["pom.xml", "build.gradle", "build.gradle.kts"], file => File.Exists(Path.Combine(project, file)));

    /// <summary>The folder above the nearest target or build folder, or else the deliverable's own.</summary>
    public static string? ProjectOf(string path)
    {
        var start = Directory.Exists(path) ? path : Path.GetDirectoryName(path);
        var folder = start;
        for (var up = 0; up < 3 && folder is not null; up++, folder = Path.GetDirectoryName(folder))
        {
            if (Path.GetFileName(folder) is "target" or "build")
            {
                return Path.GetDirectoryName(folder);
            }
        }

        return start;
    }

    [GeneratedRegex(@"\Aoriginal-|-(?:sources|javadoc|tests|plain)\.[jw]ar\z")]
    private static partial Regex SideProduct();
}
