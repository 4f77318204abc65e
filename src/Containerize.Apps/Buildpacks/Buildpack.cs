using System.Text.Json.Nodes;
using Containerize.Apps.Settings;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

internal sealed record GroupMember(string Id, string? Version, bool IsOptional);

/// <summary>A buildpack in a folder on this machine.</summary>
/// <param name="Api">The minor version of Buildpack API 0.x.</param>
internal sealed record Buildpack(string Id, string Version, int Api, string Folder, JsonObject Descriptor)
{
    private const int OldestApi = 5,
        NewestApi = 12;

    public bool ClearsEnvironment => Descriptor.Field("buildpack").Flag("clear-env");

    /// <summary>The groups of a composite buildpack; none for one that has programs.</summary>
    public List<List<GroupMember>> Order => OrderIn(Descriptor);

    public string LayersName => Id.Replace('/', '_');

    public static Buildpack Load(string folder)
    {
        var file = Path.Combine(folder, "buildpack.toml");
        ContainerizeException Bad(string problem) => new(Codes.InvalidBuildpack, $"'{file}' {problem}");

        var descriptor = File.Exists(file)
            ? Toml.ReadIfPresent(file)
            : throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"There is no buildpack.toml in '{folder}'. A buildpack's ID, image or URL cannot be used: download and unpack it, and pass its folder. "
                    + "For Maven, npm and pip there is --builder default."
            );
        var (id, api) = (
            descriptor.Field("buildpack").Text("id")?.Trim(),
            (descriptor.Text("api") ?? descriptor.Field("api")?.ToText())?.Trim()
        );
        return new(
            id is not null && IsValidId(id) ? id : throw Bad("needs a buildpack.id of letters, digits, '.', '/' and '-'. Correct it."),
            descriptor.Field("buildpack").Text("version")?.Trim() ?? "",
            api?.Split('.') is ["0", var minor] && int.TryParse(minor, out var number) && number is >= OldestApi and <= NewestApi
                ? number
                : throw Bad($"has the api '{Wording.Excerpt(api ?? "")}'. Use one from \"0.{OldestApi}\" to \"0.{NewestApi}\"."),
            folder,
            descriptor
        );
    }

    public static bool IsValidId(string id) =>
        id is [not '.', ..] and not ("app" or "config" or "sbom")
        && id.Length <= 200
        && id.All(c => char.IsAsciiLetterOrDigit(c) || "./-_".Contains(c));

    public static List<List<GroupMember>> OrderIn(JsonObject descriptor) =>
        [
            .. descriptor
                .Items("order")
                .Select(entry =>
                    entry
                        .Items("group")
                        .Select(member => new GroupMember(member.Text("id")?.Trim() ?? "", member.Text("version"), member.Flag("optional")))
                        .ToList()
                ),
        ];

    /// <summary>A field that a target leaves out matches anything.</summary>
    public bool Supports(Platform platform) =>
        !Descriptor.Items("targets").Any()
        || Descriptor
            .Items("targets")
            .Any(target =>
                (target.Text("os") ?? "*") is var os
                && (os == "*" || os == platform.Os)
                && (target.Text("arch") ?? "*") is var architecture
                && (architecture == "*" || architecture == platform.Architecture)
            );

    public override string ToString() => Version.Length > 0 ? $"{Id} {Version}" : Id;
}
