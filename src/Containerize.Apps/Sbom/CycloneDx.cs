using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Sbom;

/// <summary>A CycloneDX 1.6 document. It has no time, serial number or tool version, so the same image always gets the same one.</summary>
internal static class CycloneDx
{
    public const string MediaType = "application/vnd.cyclonedx+json";

    public static byte[] Create(string name, Digest image, string baseName, IEnumerable<Digest> baseDigests, IEnumerable<Package> packages) => new JsonObject
    {
        ["bomFormat"] = "CycloneDX",
        ["specVersion"] = "1.6",
        ["version"] = 1L,
        ["metadata"] = new JsonObject { ["component"] = Container(name, image) },
        ["components"] = Json.Array(baseDigests.Distinct().Select(digest => Container(baseName, digest).With("description", "The base image. Its own packages are not listed.")).Concat(packages
            .DistinctBy(package => package.Url ?? $"{package.Name} {package.Version}")
            .OrderBy(package => package.Url ?? $"{package.Name} {package.Version}", StringComparer.Ordinal)
            .Select(package => new JsonObject { ["type"] = "library" }
                .With("bom-ref", package.Url).With("group", package.Group).With("name", package.Name).With("version", package.Version).With("purl", package.Url)))),
    }.ToBytes(indented: true);

    /// <summary>Whether a document is about this image.</summary>
    public static bool Describes(byte[] document, Digest image) => Json.TryParse(document).Field("metadata").Field("component").Text("version") == image.ToString();

    private static JsonObject Container(string name, Digest digest) => new()
    {
        ["type"] = "container",
        ["name"] = name,
        ["version"] = digest.ToString(),
        ["purl"] = $"pkg:oci/{Uri.EscapeDataString(name.Split('@')[0].Split('/')[^1].Split(':')[0].ToLowerInvariant())}@{Uri.EscapeDataString(digest.ToString())}",
    };
}
