using Containerize.Core.Files;
using Containerize.Core.Layers;

namespace Containerize.Core.Assembly;

/// <summary>Turns planned layers into what a tar needs: every parent folder present, each path once, in ordinal order.</summary>
internal static class LayerFitter
{
    public static List<LayerPlan> Fit(IEnumerable<LayerPlan> layers) => [.. layers.Where(layer => layer.Entries.Count > 0).Select(Complete)];

    private static LayerPlan Complete(LayerPlan layer)
    {
        var entries = layer.Entries.ToDictionary(entry => entry.Path);
        foreach (var entry in layer.Entries)
        {
            for (var parent = ImagePath.Parent(entry.Path); parent != ImagePath.Root && !entries.ContainsKey(parent); parent = ImagePath.Parent(parent))
            {
                entries[parent] = FileEntry.Directory(parent);
            }
        }

        return layer with { Entries = [.. entries.Values.OrderBy(entry => entry.Path, StringComparer.Ordinal)] };
    }
}
