using System.Text.Json.Nodes;
using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Inspection;

/// <param name="Kind"><c>manifest</c>, <c>config</c>, <c>file</c> or <c>layer</c>.</param>
/// <param name="Platform">Null where only one pair of images is compared.</param>
internal sealed record Difference(string Kind, string Subject, string How, Platform? Platform = null);

/// <summary>Why two digests differ. Layers that both images have are not read.</summary>
internal sealed class ImageDiff(LayerLister lister)
{
    public async Task<List<Difference>> CompareAsync(ImageSet first, ImageSet second, CancellationToken cancellation)
    {
        if (first.Root.Digest == second.Root.Digest || (!first.Root.IsIndex && !second.Root.IsIndex))
        {
            return await CompareAsync(first.Images[0], second.Images[0], cancellation);
        }

        var found = Compare("manifest", Envelope(first.Root), Envelope(second.Root)).ToList();
        foreach (var platform in first.Images.Concat(second.Images).Select(image => image.Platform).Distinct())
        {
            var (one, other) = (first.Images.FirstOrDefault(image => image.Platform == platform), second.Images.FirstOrDefault(image => image.Platform == platform));
            found.AddRange(one is null || other is null
                ? [new("manifest", $"platform {platform}", one is null ? "added" : "removed")]
                : (await CompareAsync(one, other, cancellation)).Select(difference => difference with { Platform = platform }));
        }

        return found.Count > 0 ? found : [new("manifest", "index", "the same images, in another order, with other attachments, or formatted differently")];
    }

    private async Task<List<Difference>> CompareAsync(Image first, Image second, CancellationToken cancellation)
    {
        var (onlyFirst, onlySecond) = (first.Layers.Where(layer => !second.Config.DiffIds.Contains(layer.DiffId)), second.Layers.Where(layer => !first.Config.DiffIds.Contains(layer.DiffId)));
        var files = FileDiff.Compare(await lister.ListAsync(onlyFirst, cancellation), await lister.ListAsync(onlySecond, cancellation));
        var recompressed = first.Layers.Join(second.Layers, layer => layer.DiffId, layer => layer.DiffId, (one, other) => (One: one.Blob, Other: other.Blob))
            .Where(pair => pair.One.Digest != pair.Other.Digest)
            .Select(pair => new Difference("layer", pair.One.Digest.Short, $"the same files, compressed differently as {pair.Other.Digest.Short}"));
        var config = Compare("config", Settings(first), Settings(second)).ToList();

        // The history and our recipe repeat what the other differences already say, so they are shown only when alone.
        static bool IsDerived(Difference difference) => difference.Subject.StartsWith("history", StringComparison.Ordinal) || difference.Subject.EndsWith(Recipe.Label, StringComparison.Ordinal);
        List<Difference> found = [.. Compare("manifest", Envelope(first.Manifest), Envelope(second.Manifest)), .. config.Where(difference => !IsDerived(difference)), .. files, .. recompressed.Distinct()];
        if (files.Count == 0 && !first.Config.DiffIds.SequenceEqual(second.Config.DiffIds))
        {
            found.Add(new("layer", "all", "the same files, but divided, ordered or archived differently"));
        }

        return found.Count > 0 || first.Manifest.Digest == second.Manifest.Digest ? found
            : config.Count > 0 ? config
            : [new("manifest", "JSON", "the same values, formatted differently")];
    }

    private static JsonObject Envelope(Manifest manifest) => new() { ["mediaType"] = manifest.Descriptor.MediaType, ["annotations"] = Json.Map(manifest.Annotations) };

    /// <summary>The config with its variables by name, so that one more does not look like a change in all.</summary>
    private static JsonObject Settings(Image image)
    {
        var json = image.Config.ToJson().With("rootfs", null);
        (json.Field("config") as JsonObject)?.With("Env", Json.Map(image.Config.Environment));
        return json;
    }

    private static IEnumerable<Difference> Compare(string kind, JsonNode? first, JsonNode? second, string path = "") =>
        JsonNode.DeepEquals(first, second) ? []
        : first is JsonObject or null && second is JsonObject or null && (first as JsonObject ?? []).Concat(second as JsonObject ?? []).Select(field => field.Key).ToList() is [_, ..] keys
            ? keys.Distinct().Order(StringComparer.Ordinal).SelectMany(key => Compare(kind, first?[key], second?[key], path is "" or "config" ? key : $"{path}.{key}"))
        : [new(kind, path, $"{Shown(first)} -> {Shown(second)}")];

    private static string Shown(JsonNode? value) => value is null ? "absent" : Wording.Excerpt(value.ToText());
}
