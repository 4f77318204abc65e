using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>The buildpacks of a build and the order in which their groups are tried: a builder.toml, with those that were added to it.</summary>
internal sealed record Builder(IReadOnlyList<Buildpack> Buildpacks, List<List<GroupMember>> Order, JsonObject Descriptor)
{
    private const string DefaultPrefix = "buildpacks/";

    public string? RunImage =>
        Descriptor.Field("run").Items("images").FirstOrDefault().Text("image") ?? Descriptor.Field("stack").Text("run-image");

    public string StackId => Descriptor.Field("stack").Text("id") ?? "*";

    public IEnumerable<KeyValuePair<string, string>> Variables =>
        Descriptor
            .Field("build")
            .Items("env")
            .Select(variable => KeyValuePair.Create(variable.Text("name") ?? "", variable.Text("value") ?? ""))
            .Where(variable => RuntimeSettings.IsVariableName(variable.Key));

    /// <param name="scratch">Where the default builder is unpacked.</param>
    public static Builder From(SettingValues settings, string scratch)
    {
        var file =
            settings[Known.Builder] is not { } named ? null
            : named == "default" ? UnpackDefault(scratch)
            : File.Exists(settings.FullPath(named)) ? settings.FullPath(named)
            : throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"There is no builder file '{named}'. A builder image cannot be used, because nothing here runs containers: pass a builder.toml, --buildpack with a folder, or --builder default."
            );
        var descriptor = file is null ? [] : Toml.ReadIfPresent(file);
        string FolderOf(JsonNode entry) =>
            (entry.Text("uri") ?? entry.Text("id") ?? "") is var uri && uri.StartsWith("file://", StringComparison.Ordinal)
                ? Uri.UnescapeDataString(uri[7..])
                : uri;

        List<Buildpack> added = [.. settings[Known.Buildpack].Select(item => Buildpack.Load(settings.FullPath(item.Value)))];
        List<Buildpack> listed =
        [
            .. descriptor
                .Items("buildpacks")
                .Select(entry => Buildpack.Load(Path.GetFullPath(FolderOf(entry), Path.GetDirectoryName(file)!))),
        ];
        var order = Buildpack
            .OrderIn(descriptor)
            .DefaultIfEmpty([])
            .Select(group => group.Concat(added.Select(one => new GroupMember(one.Id, one.Version, IsOptional: false))).ToList())
            .ToList();
        return order.Any(group => group.Count > 0)
            ? new([.. added, .. listed], order, descriptor)
            : throw new ContainerizeException(Codes.InvalidBuildpack, $"'{file}' has no [[order]] with an [[order.group]]. Add one.");
    }

    public Buildpack Find(GroupMember member) =>
        Buildpacks.FirstOrDefault(one => one.Id == member.Id && (member.Version ?? one.Version) == one.Version)
        ?? throw new ContainerizeException(
            Codes.InvalidBuildpack,
            $"An order names '{Wording.Excerpt($"{member.Id} {member.Version}")}', which is not among the builder's [[buildpacks]]. List its folder there."
        );

    private static string UnpackDefault(string scratch)
    {
        foreach (
            var name in typeof(Builder)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(DefaultPrefix, StringComparison.Ordinal))
        )
        {
            DiskCopy.Write(Core.Files.FileEntry.Generated("/" + name.Replace('\\', '/'), Resources.Bytes(name)), scratch);
        }

        return Path.Combine(scratch, DefaultPrefix, "builder.toml");
    }
}
