using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>A builder.toml and what was added to it: the buildpacks of a build, and the order in which their groups are tried.</summary>
internal sealed record Builder(IReadOnlyList<Buildpack> Buildpacks, List<List<GroupMember>> Order, JsonObject Descriptor)
{
    private const string DefaultPrefix = "buildpacks/";
    private const string FileScheme = "file://";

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
        var file = Locate(settings, scratch);
        var descriptor = file is null ? [] : Toml.ReadIfPresent(file);
        var added = settings[Known.Buildpack].Select(item => Buildpack.Load(settings.FullPath(item.Value))).ToList();
        var listed = descriptor.Items("buildpacks").Select(entry => Buildpack.Load(FolderOf(entry, file!))).ToList();

        var addedMembers = added.Select(one => new GroupMember(one.Id, one.Version, IsOptional: false));
        var order = Buildpack.OrderIn(descriptor).DefaultIfEmpty([]).Select(group => group.Concat(addedMembers).ToList()).ToList();
        if (order.All(group => group.Count == 0))
        {
            throw new ContainerizeException(Codes.InvalidBuildpack, $"'{file}' has no [[order]] with an [[order.group]]. Add one.");
        }

        return new([.. added, .. listed], order, descriptor);
    }

    public Buildpack Find(GroupMember member) =>
        Buildpacks.FirstOrDefault(one => one.Id == member.Id && (member.Version ?? one.Version) == one.Version)
        ?? throw new ContainerizeException(
            Codes.InvalidBuildpack,
            $"An order names '{Wording.Excerpt($"{member.Id} {member.Version}")}', which is not among the builder's [[buildpacks]]. "
                + "List its folder there."
        );

    /// <summary>The builder.toml; null where only single buildpacks are given.</summary>
    private static string? Locate(SettingValues settings, string scratch) =>
        settings[Known.Builder] switch
        {
            null => null,
            "default" => UnpackDefault(scratch),
            var named when File.Exists(settings.FullPath(named)) => settings.FullPath(named),
            var named => throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"There is no builder file '{named}'. A builder image cannot be used, because nothing here runs containers: "
                    + "pass a builder.toml, --buildpack with a folder, or --builder default."
            ),
        };

    private static string FolderOf(JsonNode entry, string builderFile)
    {
        var uri = entry.Text("uri") ?? entry.Text("id") ?? "";
        var path = uri.StartsWith(FileScheme, StringComparison.Ordinal) ? Uri.UnescapeDataString(uri[FileScheme.Length..]) : uri;
        return Path.GetFullPath(path, Path.GetDirectoryName(builderFile)!);
    }

    private static string UnpackDefault(string scratch)
    {
        var resources = typeof(Builder).Assembly.GetManifestResourceNames();
        foreach (var name in resources.Where(name => name.StartsWith(DefaultPrefix, StringComparison.Ordinal)))
        {
            DiskCopy.Write(FileEntry.Generated("/" + name.Replace('\\', '/'), Resources.Bytes(name)), scratch);
        }

        return Path.Combine(scratch, DefaultPrefix, "builder.toml");
    }
}
