using System.IO.Compression;
using System.Text;
using Containerize.Apps.Dotnet;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Sbom;

/// <summary>Finds packages among the files that are finally in a plan, so that what was excluded is not listed.</summary>
internal static class PackageScanner
{
    private const int MostNestedJarBytes = 256 << 20;

    /// <summary>A jar or war, and the jars in it.</summary>
    private const int MostJarDepth = 2;

    public static IEnumerable<Package> Scan(ImagePlan plan, SettingValues settings)
    {
        var published = FileOrigin.FromMSBuild(settings[Known.PublishedFile]);
        List<Package> InFile(FileEntry file)
        {
            var isInApp = ImagePath.IsWithin(file.Path, plan.AppFolder);
            var origin = isInApp ? published.GetValueOrDefault(ImagePath.Below(file.Path, plan.AppFolder)) : null;
            return origin?.Package is { } id ? [new("nuget", null, id, origin.Version)] : In(file.Path, file.Content!.Open, depth: 0);
        }

        var bundled = settings[Known.BundledFile]
            .Where(file => file["NuGetPackageId"] is not null)
            .Select(file => new Package("nuget", null, file["NuGetPackageId"]!, file["NuGetPackageVersion"]));
        var files = plan.Layers.SelectMany(layer => layer.Entries).Where(entry => entry.Kind == EntryKind.File);
        return files.SelectMany(InFile).Concat(bundled);
    }

    private static List<Package> In(string path, Func<Stream> open, int depth)
    {
        string Text()
        {
            using var content = open();
            return Encoding.UTF8.GetString(UserText.ReadBytes(content, path, UserText.MaxBytes)).TrimStart('\uFEFF');
        }

        return path.Split('/') switch
        {
            [.., "node_modules", not ['@', ..], "package.json"] => FromNpm(Text()),
            [.., "node_modules", ['@', ..], _, "package.json"] => FromNpm(Text()),
            [.., "META-INF", "maven", _, _, "pom.properties"] => FromMaven(Text()),
            [.., var name] when IsJavaArchive(name) && depth < MostJarDepth => InJar(name, open, depth),
            _ => [],
        };
    }

    private static bool IsJavaArchive(string name) => Path.GetExtension(name).ToLowerInvariant() is ".jar" or ".war";

    private static List<Package> FromNpm(string text)
    {
        var json = Json.TryParse(text);
        return json.Text("name")?.Split('/', 2) switch
        {
            [[_, ..] name] => [new("npm", null, name, json.Text("version"))],
            [var scope, var name] => [new("npm", scope, name, json.Text("version"))],
            _ => [],
        };
    }

    private static List<Package> FromMaven(string text)
    {
        var values = text.Split('\n')
            .Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair is [_, [_, ..]])
            .ToLookup(pair => pair[0], pair => pair[1]);

        // A Maven package URL is not valid without a group.
        var group = values["groupId"].LastOrDefault();
        return values["artifactId"].LastOrDefault() is { } artifact
            ? [new(group is null ? null : "maven", group, artifact, values["version"].LastOrDefault())]
            : [];
    }

    /// <summary>A shaded jar lists several packages, and one that Gradle built lists none.</summary>
    private static List<Package> InJar(string fileName, Func<Stream> open, int depth)
    {
        var (name, version) = Naming.SplitVersion(Path.GetFileNameWithoutExtension(fileName));
        List<Package> found = [];
        try
        {
            using var file = open();
            var seekable = file.CanSeek ? file : new MemoryStream(UserText.ReadBytes(file, fileName, MostNestedJarBytes));
            using var jar = new ZipArchive(PrefixedZip.Skip(seekable));
            found.AddRange(jar.Entries.SelectMany(entry => In(entry.FullName, entry.Open, depth + 1)));
        }
        catch (InvalidDataException)
        {
            // It is in the image all the same, and is listed by its name.
        }

        return found.Count > 0 ? found : [new(null, null, name, version)];
    }
}
