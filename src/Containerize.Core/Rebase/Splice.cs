using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>Swaps the lower layers of an image that has no recipe, and keeps the rest of its config.</summary>
internal static class Splice
{
    public static Image Onto(Image newBase, Image image, int oldBaseLayers, IReadOnlyDictionary<string, string> annotations, Func<JsonObject, JsonObject> changeRuntime)
    {
        List<Layer> layers = [.. newBase.Layers, .. image.Layers.Skip(oldBaseLayers)];
        var passed = 0;
        var ownHistory = image.Config.History().SkipWhile(step => passed < oldBaseLayers && (step.Flag("empty_layer") || ++passed > 0));

        var config = image.Config.ToJson();
        config["config"] = changeRuntime(config.Field("config")?.DeepClone() as JsonObject ?? []);
        config["rootfs"] = new JsonObject { ["type"] = "layers", ["diff_ids"] = Json.Array(layers.Select(layer => layer.DiffId.ToString())) };
        config["history"] = Json.Array(newBase.Config.History().Concat(ownHistory));
        var family = layers.Any(layer => layer.Blob.Codec == Codec.Zstd) ? MediaTypes.Oci : image.Manifest.Family;
        return Image.Create(family, ImageConfig.From(config), layers, annotations);
    }
}
