using System.Text.Json.Nodes;
using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Oci;
using Containerize.Core.Rebase;
using Containerize.Core.Text;

namespace Containerize.Core.Inspection;

/// <summary>What is known of one image of a source.</summary>
/// <param name="Tree">Null unless the layers were listed.</param>
internal sealed record ImageReport(string Name, ImageSet All, Image Image, MergedTree? Tree)
{
    /// <summary>The content of the files that a later layer replaces or deletes.</summary>
    public long? WastedBytes => Tree?.Effects.SelectMany(effect => effect.Hidden).Sum(file => file.Entry.Size);

    public string? BaseName => Stated(Annotations.BaseName) ?? Recorded.Text("name") ?? BuildpacksFoundation.RunImageIn(Lifecycle);

    public string? BaseDigest =>
        Stated(Annotations.BaseDigest)
        ?? Recorded.Text("digest")
        ?? Lifecycle.Field("runImage").Text("reference")?.Split('@').ElementAtOrDefault(1);

    /// <summary>The buildpacks and processes that the lifecycle, or we, recorded.</summary>
    public JsonNode? Buildpacks => Image.Config.LabelJson("io.buildpacks.build.metadata");

    private JsonNode? Lifecycle => Image.Config.LabelJson(BuildpacksFoundation.Label);

    /// <summary>An image that another builder put on top of one of ours inherits a recipe that is not its own.</summary>
    private JsonNode? Recorded => ConfigComposer.Composed(Image.Config) ? Image.Config.LabelJson(Recipe.Label).Field("base") : null;

    /// <param name="platform">Which image of an index; by default this machine's, or else the first.</param>
    /// <param name="lister">Null downloads no layer.</param>
    public static async Task<ImageReport> CreateAsync(
        ImageSource source,
        Platform? platform,
        LayerLister? lister,
        CancellationToken cancellation
    )
    {
        var all = await source.OpenAllAsync(cancellation);
        var image = (platform ?? Platform.Host).Choose(all.Images, candidate => candidate.Platform);
        if (image is null && platform is not null)
        {
            throw source.Lacks(platform, all.Images.Select(candidate => candidate.Platform));
        }

        image ??= all.Images[0];
        var tree = lister is null ? null : new MergedTree(await lister.ListAsync(image.Layers, cancellation));
        return new(source.Name, all, image, tree);
    }

    public JsonObject ToJson()
    {
        var names = Image.Config.LayerNames();
        var json = new JsonObject
        {
            ["version"] = 1L,
            ["image"] = Name,
            ["digest"] = All.Root.Digest.ToString(),
            ["mediaType"] = All.Root.Descriptor.MediaType,
            ["platforms"] = Json.Array(All.Images.Select(image => image.Platform.ToString())),
            ["platform"] = Image.Platform.ToString(),
            ["imageId"] = Image.Config.Digest.ToString(),
            ["created"] = Image.Config.Created,
            ["base"] = BaseName,
            ["baseDigest"] = BaseDigest,
            ["config"] = Image.Config.ToJson().Field("config")?.DeepClone(),
            ["annotations"] = Json.Map(Image.Manifest.Annotations),
            ["layers"] = Json.Array(names.Select(LayerJson)),
        };
        return json.With("buildpacks", Buildpacks).With("wastedBytes", WastedBytes);
    }

    private JsonObject LayerJson(string name, int index)
    {
        var layer = Image.Layers[index];
        var json = new JsonObject
        {
            ["name"] = name,
            ["digest"] = layer.Blob.Digest.ToString(),
            ["diffId"] = layer.DiffId.ToString(),
            ["size"] = layer.Blob.Size,
        };
        if (Tree?.Effects[index] is { } effect)
        {
            json["added"] = Files(effect.Added);
            json["changed"] = Files(effect.Changed);
            json["removed"] = Files(effect.Removed);
        }

        return json;
    }

    private static JsonArray Files(IEnumerable<ListedEntry> files)
    {
        var sorted = files.OrderBy(file => file.Path, StringComparer.Ordinal);
        return Json.Array(sorted.Select(file => new JsonObject { ["path"] = file.Path, ["size"] = file.Size }));
    }

    private string? Stated(string key) => Image.Manifest.Annotations.GetValueOrDefault(key) ?? Image.Config.Labels.GetValueOrDefault(key);
}
