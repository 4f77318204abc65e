using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Sbom;

/// <summary>The image of one platform of a base, under the name that the user gave it.</summary>
internal sealed record NamedBase(string Name, Digest Digest);

/// <summary>A CycloneDX 1.6 document. It has no time, serial number or tool version, so the same image always gets the same one.</summary>
internal static class CycloneDx
{
    public const string MediaType = "application/vnd.cyclonedx+json";

    /// <summary>Stored documents are recognised as ours by it, so it never changes.</summary>
    private const string BaseDescription = "The base image. Its own packages are not listed.";

    public static byte[] Create(string name, Digest image, IEnumerable<NamedBase> bases, IEnumerable<Package> packages)
    {
        var sorted = packages.DistinctBy(package => package.Identity).OrderBy(package => package.Identity, StringComparer.Ordinal);
        return Document(name, image, bases, sorted.Select(Library));
    }

    /// <summary>The same packages on other bases. Null for another tool's document, which may list the old base's packages.</summary>
    public static byte[]? Rebase(byte[] document, Digest image, IEnumerable<NamedBase> bases)
    {
        var json = Json.TryParse(document);
        var byIsBase = json.Items("components").ToLookup(component => component.Text("description") == BaseDescription);
        return byIsBase[true].Any() && Subject(json).Text("name") is { } name
            ? Document(name, image, bases, byIsBase[false].Select(component => component.DeepClone()))
            : null;
    }

    /// <summary>Whether a document is about this image.</summary>
    public static bool Describes(byte[] document, Digest image) => Subject(Json.TryParse(document)).Text("version") == image.ToString();

    private static JsonNode? Subject(JsonNode? document) => document.Field("metadata").Field("component");

    private static byte[] Document(string name, Digest image, IEnumerable<NamedBase> bases, IEnumerable<JsonNode> libraries)
    {
        var containers = bases.Distinct().Select(one => Container(one.Name, one.Digest).With("description", BaseDescription));
        return new JsonObject
        {
            ["bomFormat"] = "CycloneDX",
            ["specVersion"] = "1.6",
            ["version"] = 1L,
            ["metadata"] = new JsonObject { ["component"] = Container(name, image) },
            ["components"] = Json.Array(containers.Concat(libraries)),
        }.ToBytes(indented: true);
    }

    private static JsonNode Library(Package package) =>
        new JsonObject { ["type"] = "library" }
            .With("bom-ref", package.Url)
            .With("group", package.Group)
            .With("name", package.Name)
            .With("version", package.Version)
            .With("purl", package.Url);

    private static JsonObject Container(string name, Digest digest)
    {
        var lastSegment = name.Split('@')[0].TrimEnd('/').Split('/')[^1].Split(':')[0].ToLowerInvariant();
        return new()
        {
            ["type"] = "container",
            ["name"] = name,
            ["version"] = digest.ToString(),
            ["purl"] = $"pkg:oci/{Uri.EscapeDataString(lastSegment)}@{Uri.EscapeDataString(digest.ToString())}",
        };
    }
}
