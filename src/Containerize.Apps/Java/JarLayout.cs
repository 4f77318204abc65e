using System.IO.Compression;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Java;

/// <summary>A plain or fat jar with what its Class-Path names. It is unpacked, so that an edit is small, unless that would change it.</summary>
internal static class JarLayout
{
    private const string Classes = "/classes";

    /// <param name="siblings">Jars for a manifest with no Class-Path, such as those in Maven's target/dependency.</param>
    public static JavaLayout Read(string path, ArchiveTree jar, IReadOnlyList<string> siblings, SettingValues settings, IBuildLog log)
    {
        var (manifest, content) = (JarManifest.In(jar), jar.Read());
        var reached = new List<string> { path };
        var inImage = Follow(path, manifest, reached, isOwn: true);
        reached.AddRange(reached.Count == 1 ? siblings : []);

        // Everything keeps its place relative to the others, so that no two names collide and every Class-Path still holds.
        var root = Path.GetDirectoryName(path)!;
        while (reached.Any(file => Path.GetRelativePath(root, file).Split('/', '\\')[0] == ".."))
        {
            root = Path.GetDirectoryName(root)!;
        }

        string Place(string file) => ImagePath.Resolve(ImagePath.Root, Path.GetRelativePath(root, file).Replace('\\', '/'));
        var libraries = reached.Skip(1).Where(File.Exists).Select(file => SourceFolder.OneFile(file, Place(file)));
        var folders = reached
            .Where(folder => Directory.Exists(folder) && Path.GetRelativePath(folder, path).Split('/', '\\')[0] == "..")
            .SelectMany(folder => SourceFolder.Read(folder, settings).Select(file => file.Under(Place(folder))));
        inImage.ForEach(entry =>
            log.Info($"The Class-Path entry '{entry}' is absolute, so it is not copied; the base or a ContainerFile must bring it.")
        );

        var reason = settings[Known.JarMode] switch
        {
            "Packaged" => "ContainerJarMode says so",
            "Exploded" => null,
            _ => WhyPackaged(manifest, content),
        };
        var layers = reason is null
            ? JavaLayout.Split(libraries, [.. folders, .. content.Select(file => file.Under(Classes))])
            : JavaLayout.Split(libraries, folders, [SourceFolder.OneFile(path, Place(path))]);
        return new(
            $"the jar {Path.GetFileName(path)}{(reason is null ? "" : $" (kept whole: {reason})")}",
            layers,
            [reason is null ? Classes : Place(path), .. reached.Skip(1).Select(Place)],
            content
        )
        {
            MainClass = manifest["Main-Class"]?.Replace('/', '.'),
            Jar = reason is not null && (siblings.Count == 0 || manifest["Class-Path"] is not null) ? Place(path) : null,
            ClasspathFlags = [.. manifest.LauncherFlags()],
            AbsoluteClasspath = inImage,
        };
    }

    /// <summary>What the JVM does only for a jar, and never for a folder.</summary>
    private static string? WhyPackaged(JarManifest manifest, List<FileEntry> content) =>
        content.Any(file => ImagePath.Parent(file.Path) == "/META-INF" && file.Path.EndsWith(".SF", StringComparison.OrdinalIgnoreCase))
            ? "it is signed"
        : string.Equals(manifest["Multi-Release"], "true", StringComparison.OrdinalIgnoreCase) ? "it is a multi-release jar"
        : content.Any(JavaLayout.IsJar) ? "it holds other jars"
        : Array.Find(["Launcher-Agent-Class", "Premain-Class", "Implementation-Version", "Sealed"], name => manifest[name] is not null)
            is { } attribute
            ? $"Java reads its {attribute} only from a jar"
        : null;

    /// <summary>Adds what a Class-Path names, each jar followed by its own, as the JVM orders them. Returns the absolute entries.</summary>
    private static List<string> Follow(string jar, JarManifest manifest, List<string> reached, bool isOwn)
    {
        var absolute = new List<string>();
        foreach (
            var entry in manifest
                .List("Class-Path")
                .Select(url => Uri.UnescapeDataString(url.StartsWith("file:", StringComparison.Ordinal) ? url[5..] : url))
        )
        {
            if (entry.StartsWith('/') || entry.Contains(':') || entry.Contains('\0'))
            {
                absolute.AddRange(entry.StartsWith('/') ? [ImagePath.Resolve(ImagePath.Root, entry)] : []);
                continue;
            }

            var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(entry, Path.GetDirectoryName(jar)!));
            var isFolder = entry.EndsWith('/') || entry == ".";

            // Libraries often name jars that they can do without. The application's own list is meant.
            if (isOwn && !isFolder && !File.Exists(path))
            {
                throw new ContainerizeException(
                    Codes.MissingDependency,
                    $"The Class-Path of '{jar}' names '{entry}', but there is no '{path}'. Copy the dependencies there first."
                );
            }

            if (!reached.Contains(path) && (isFolder ? isOwn && Directory.Exists(path) : File.Exists(path)))
            {
                reached.Add(path);
                _ = isFolder ? [] : Follow(path, ManifestOf(path), reached, isOwn: false);
            }
        }

        return absolute;
    }

    /// <summary>Reads only the manifest: a dependency is not unpacked.</summary>
    public static JarManifest ManifestOf(string jar)
    {
        try
        {
            using var file = new DiskContent(jar).Open();
            using var zip = new ZipArchive(Core.Archives.PrefixedZip.Skip(file));
            using var content = zip
                .Entries.FirstOrDefault(entry => entry.FullName.Equals(JarManifest.Path[1..], StringComparison.OrdinalIgnoreCase))
                ?.Open();
            return JarManifest.Parse(content is null ? [] : UserText.ReadBytes(content, $"{jar}:{JarManifest.Path}", UserText.MaxBytes));
        }
        catch (InvalidDataException failure)
        {
            throw new ContainerizeException(
                Codes.DamagedArchive,
                $"'{jar}' is cut, damaged or not a jar: {failure.Message} Build or download it again.",
                failure
            );
        }
    }
}
