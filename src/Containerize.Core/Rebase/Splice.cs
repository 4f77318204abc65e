using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>Swaps the lower layers of an image that has no recipe, and keeps the rest of its config.</summary>
internal static class Splice
{
    /// <summary>How many steps of the history it takes to make the first layers.</summary>
    public static int CountSteps(ImageConfig config, int layers) =>
        layers == 0 ? 0 : config.History().Index().Where(step => ImageConfig.MakesLayer(step.Item)).ElementAt(layers - 1).Index + 1;

    public static Image Onto(
        Image newBase,
        Image image,
        int oldBaseLayers,
        IReadOnlyDictionary<string, string> annotations,
        Func<JsonObject, JsonObject> change
    )
    {
        List<Layer> layers = [.. newBase.Layers, .. image.Layers.Skip(oldBaseLayers)];
        var ownHistory = image.Config.History().Skip(CountSteps(image.Config, oldBaseLayers));

        var config = image.Config.ToJson();
        config["config"] = change(config.Field("config")?.DeepClone() as JsonObject ?? []);
        config["rootfs"] = ImageConfig.RootFileSystem(layers);
        config["history"] = Json.Array(newBase.Config.History().Concat(ownHistory));
        var family = Image.NeedsOci(layers) ? MediaTypes.Oci : image.Manifest.Family;
        return Image.Create(family, ImageConfig.From(config), layers, annotations);
    }
}
