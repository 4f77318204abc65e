using System.IO.Compression;
using Containerize.Apps.Dotnet;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Sbom;

/// <param name="Ecosystem">The type of its package URL; null for a jar that does not say where it is from.</param>
internal sealed record Package(string? Ecosystem, string? Group, string Name, string? Version)
{
    public string? Url => Ecosystem is null ? null
        : $"pkg:{Ecosystem}/{(Group is null ? "" : $"{Uri.EscapeDataString(Group)}/")}{Uri.EscapeDataString(Name)}{(Version is null ? "" : $"@{Uri.EscapeDataString(Version)}")}";
}

/// <summary>Finds packages among the files that are finally in a plan, so that what was excluded is not listed.</summary>
internal static class PackageScanner
{
    private const int MostNestedJarBytes = 256 << 20;

    public static IEnumerable<Package> Scan(ImagePlan plan, SettingValues settings)
    {
        var published = FileOrigin.FromMSBuild(settings[Known.PublishedFile]);
        var bundled = settings[Known.BundledFile].Where(file => file["NuGetPackageId"] is not null).Select(file => new Package("nuget", null, file["NuGetPackageId"]!, file["NuGetPackageVersion"]));
        return plan.Layers.SelectMany(layer => layer.Entries).Where(entry => entry.Kind == EntryKind.File).SelectMany(file =>
            ImagePath.IsWithin(file.Path, plan.AppFolder) && published.GetValueOrDefault(ImagePath.Below(file.Path, plan.AppFolder)) is { Package: { } id } origin
                ? [new Package("nuget", null, id, origin.Version)]
                : In(file.Path, file.Content!.Open, depth: 0)).Concat(bundled);
    }

    private static List<Package> In(string path, Func<Stream> open, int depth)
    {
        string Text()
        {
            using var content = open();
            return System.Text.Encoding.UTF8.GetString(UserText.ReadBytes(content, path, UserText.MaxBytes)).TrimStart('\uFEFF');
        }

        return path.Split('/') switch
        {
            [.., "node_modules", not ['@', ..], "package.json"] or [.., "node_modules", ['@', ..], _, "package.json"] => FromNpm(Text()),
            [.., "META-INF", "maven", _, _, "pom.properties"] => FromMaven(Text()),
            [.., var name] when name.EndsWith(".jar", StringComparison.OrdinalIgnoreCase) && depth < 2 => InJar(name, open, depth),
            _ => [],
        };
    }

    private static List<Package> FromNpm(string text) => Json.TryParse(text) is var json && json.Text("name")?.Split('/', 2) is [.. var scope, var name]
        ? [new("npm", scope.FirstOrDefault(), name, json.Text("version"))]
        : [];

    private static List<Package> FromMaven(string text)
    {
        var values = text.Split('\n').Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries)).Where(pair => pair.Length == 2).ToLookup(pair => pair[0], pair => pair[1]);
        return values["artifactId"].LastOrDefault() is { } artifact ? [new("maven", values["groupId"].LastOrDefault(), artifact, values["version"].LastOrDefault())] : [];
    }

    /// <summary>A shaded jar lists several packages, and one that Gradle built lists none.</summary>
    private static List<Package> InJar(string fileName, Func<Stream> open, int depth)
    {
        var (name, version) = Naming.SplitVersion(fileName[..^".jar".Length]);
        List<Package> found = [];
        try
        {
            using var file = open();
            using var jar = new ZipArchive(PrefixedZip.Skip(file.CanSeek ? file : new MemoryStream(UserText.ReadBytes(file, fileName, MostNestedJarBytes))));
            found.AddRange(jar.Entries.SelectMany(entry => In(entry.FullName, entry.Open, depth + 1)));
        }
        catch (InvalidDataException)
        {
            // It is in the image all the same, and is listed by its name.
        }

        return found.Count > 0 ? found : [new(null, null, name, version)];
    }
}
