using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>An image from the buildpacks lifecycle, whose label names the top layer of its run image.</summary>
internal sealed class BuildpacksFoundation(string name, Image image, JsonObject metadata) : Foundation
{
    public const string Label = "io.buildpacks.lifecycle.metadata";
    private static readonly string[] MustMatch =
    [
        "io.buildpacks.stack.id",
        "io.buildpacks.base.distro.name",
        "io.buildpacks.base.distro.version",
    ];

    public override string? BaseName => metadata.Field("runImage").Text("image") ?? metadata.Field("stack").Field("runImage").Text("image");

    private int BaseLayers => CountLayersUpTo(metadata.Field("runImage").Text("topLayer"), image.Config);

    /// <summary>Zero if the image has no such layer.</summary>
    public static int CountLayersUpTo(string? topLayer, ImageConfig config) =>
        config.DiffIds.ToList().FindLastIndex(diffId => diffId.ToString() == topLayer) + 1;

    public override string? WhyStale(Image newBase, ImageSource source) =>
        image.Config.DiffIds.Take(BaseLayers).SequenceEqual(newBase.Config.DiffIds)
            ? null
            : $"{source.Name} has other layers than its run image had";

    public override Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation)
    {
        EnsureSuits(newBase, source.Name);
        var labels = image
            .Config.Labels.Where(label => !DescribesBase(label.Key))
            .Concat(newBase.Config.Labels.Where(label => DescribesBase(label.Key)))
            .ToDictionary();
        labels[Label] = MetadataOn(newBase, source.Name).ToText();
        var annotations = AnnotatedFoundation.Renamed(image.Manifest.Annotations, source.Name, newBase.Manifest.Digest);
        return Task.FromResult(Splice.Onto(newBase, image, BaseLayers, annotations, runtime => runtime.With("Labels", Json.Map(labels))));
    }

    private static bool DescribesBase(string label) =>
        label.StartsWith("io.buildpacks.stack.", StringComparison.Ordinal)
        || label.StartsWith("io.buildpacks.base.", StringComparison.Ordinal);

    private void EnsureSuits(Image newBase, string newName)
    {
        var (labels, fresh) = (image.Config.Labels, newBase.Config.Labels);
        var obstacle =
            labels.GetValueOrDefault("io.buildpacks.rebasable") == "false" ? "it has the label io.buildpacks.rebasable=false"
            : BaseLayers == 0 ? $"it lacks the top layer that its {Label} names"
            : newBase.Layers.Count == 0 ? $"'{newName}' has no layers"
            : null;
        if (obstacle is not null)
        {
            throw new ContainerizeException(Codes.CannotRebase, $"'{name}' cannot be rebased: {obstacle}. Build it again.");
        }

        BaseCompatibility.Ensure(name, image, BaseLayers, BaseName, newBase, newName);
        if (Array.Find(MustMatch, key => labels.ContainsKey(key) && fresh.ContainsKey(key) && labels[key] != fresh[key]) is { } differing)
        {
            throw BaseCompatibility.Refusal(name, newName, $"its {differing} is '{labels[differing]}' and the base's '{fresh[differing]}'");
        }
    }

    private JsonNode MetadataOn(Image newBase, string newName)
    {
        var repository = newName.Contains("://", StringComparison.Ordinal) ? newName : $"{ImageReference.Parse(newName).Repository}";
        var updated = metadata.DeepClone();
        var runImage = updated
            .Field("runImage")!
            .AsObject()
            .With("topLayer", newBase.Config.DiffIds[^1].ToString())
            .With("reference", $"{repository}@{newBase.Manifest.Digest}");
        if (newName != BaseName)
        {
            runImage.With("image", newName).With("mirrors", null);
        }

        return updated;
    }
}
