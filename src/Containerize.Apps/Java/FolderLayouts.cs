using System.Text.RegularExpressions;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Java;

/// <summary>The folders that Maven, Gradle and Quarkus write.</summary>
internal sealed partial class FolderLayouts(SettingValues settings, Unpacker unpacker, CancellationToken cancellation)
{
    public const string QuarkusJar = "quarkus-run.jar";
    private static readonly string[] ClassFolders =
    [
        "classes/java/main",
        "classes/kotlin/main",
        "classes/groovy/main",
        "classes/scala/main",
    ];
    private static readonly string[] LibraryFolders = ["dependency", "dependencies", "lib", "libs"];

    /// <summary>In ordinal order: a folder does not record the build tool's.</summary>
    public static List<string> LibrariesIn(string folder) =>
        [
            .. LibraryFolders
                .Select(name => Path.Combine(folder, name))
                .Where(Directory.Exists)
                .SelectMany(libraries =>
                    Directory
                        .GetFiles(libraries, "*.jar", SearchOption.AllDirectories)
                        .OrderBy(jar => jar.Replace(Path.DirectorySeparatorChar, '/'), StringComparer.Ordinal)
                ),
        ];

    public static string? StartScriptIn(string folder) =>
        Directory.Exists(Path.Combine(folder, "bin")) && Directory.Exists(Path.Combine(folder, "lib"))
            ? Directory
                .GetFiles(Path.Combine(folder, "bin"))
                .Order(StringComparer.Ordinal)
                .FirstOrDefault(script =>
                    Path.GetExtension(script) != ".bat"
                    && ScriptClasspath().IsMatch(System.Text.Encoding.UTF8.GetString(UserText.ReadFileBytes(script)))
                )
            : null;

    public JavaLayout Quarkus(string folder)
    {
        var files = Read(folder);
        var own = files.FindAll(file => JavaLayout.IsJar(file) && !ImagePath.IsWithin(file.Path, "/lib"));
        return new(
            "a Quarkus application",
            JavaLayout.Split(
                files.Where(file => ImagePath.IsWithin(file.Path, "/lib")),
                files.Where(file => !JavaLayout.IsJar(file) && !ImagePath.IsWithin(file.Path, "/lib")),
                own
            ),
            [$"/{QuarkusJar}"],
            [.. own.Where(jar => ImagePath.IsWithin(jar.Path, "/app")).SelectMany(jar => unpacker.ReadZip(jar.Content!, cancellation))]
        )
        {
            Jar = $"/{QuarkusJar}",
            MainClass = JarLayout.ManifestOf(Path.Combine(folder, QuarkusJar))["Main-Class"],
        };
    }

    /// <summary>Gradle's installDist. Its start script has the classpath's order, the flags and the class; the image needs no shell for them.</summary>
    public JavaLayout Distribution(string folder, string startScript)
    {
        var (files, script) = (Read(folder), UserText.ReadFile(startScript));
        List<string> classpath =
        [
            .. ScriptClasspath()
                .Match(script)
                .Groups[1]
                .Value.Trim('"')
                .Split(':')
                .Select(entry => ImagePath.Resolve(ImagePath.Root, entry.Replace("$APP_HOME", "", StringComparison.Ordinal))),
        ];
        var own = files.FindAll(file => file.Path == classpath[0] && JavaLayout.IsJar(file));
        var flags = ShellWords.Split(ScriptFlags().Match(script).Groups[1].Value, out _) is [var line]
            ? ShellWords.Split(line, out _)
            : null;
        return new(
            $"the Gradle distribution {Path.GetFileName(folder)}",
            JavaLayout.Split(files.Where(JavaLayout.IsJar).Except(own), files.Where(file => !JavaLayout.IsJar(file)), own),
            classpath,
            [.. own.SelectMany(jar => unpacker.ReadZip(jar.Content!, cancellation))]
        )
        {
            MainClass = ScriptMainClass().Match(script) is { Success: true } main ? main.Groups[1].Value : null,
            Flags = [.. flags?.Select(flag => flag.Replace("$APP_HOME", settings.AppFolder(), StringComparison.Ordinal)) ?? []],
        };
    }

    /// <summary>Compiled classes with their dependencies beside them. Null if the folder has none.</summary>
    /// <param name="ownJars">Jars that only repeat these classes.</param>
    public JavaLayout? Classes(string folder, IReadOnlyList<string> ownJars)
    {
        var gradle = ClassFolders.Select(name => Path.Combine(folder, name)).Where(Directory.Exists).ToList();
        var sources =
            gradle.Count > 0 ? [.. gradle, Path.Combine(folder, "resources/main")] : new List<string> { Path.Combine(folder, "classes") };
        List<FileEntry> own =
        [
            .. sources.Where(Directory.Exists).SelectMany(Read).DistinctBy(file => file.Path).Select(file => file.Under("/classes")),
        ];
        List<FileEntry> libraries =
        [
            .. LibrariesIn(folder)
                .Except(ownJars)
                .Select(jar => SourceFolder.OneFile(jar, $"/{Path.GetRelativePath(folder, jar).Replace('\\', '/')}")),
        ];
        return ClassFile.Among(own).Any()
            ? new(
                $"compiled classes with {libraries.Count} dependency jars",
                JavaLayout.Split(libraries, own),
                ["/classes", .. libraries.Select(jar => jar.Path)],
                own
            )
            : null;
    }

    private List<FileEntry> Read(string folder) => [.. SourceFolder.FollowOuterLinks(SourceFolder.Read(folder, settings), folder)];

    [GeneratedRegex(@"^CLASSPATH=(.*\$APP_HOME.*?)\s*$", RegexOptions.Multiline)]
    private static partial Regex ScriptClasspath();

    [GeneratedRegex("^DEFAULT_JVM_OPTS=(.*)$", RegexOptions.Multiline)]
    private static partial Regex ScriptFlags();

    [GeneratedRegex("""-classpath\s+["\\]*\$CLASSPATH["\\\s]+([\w$]+(?:\.[\w$]+)*)\s""")]
    private static partial Regex ScriptMainClass();
}
