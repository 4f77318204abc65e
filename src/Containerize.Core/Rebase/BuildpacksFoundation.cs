using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>An image from the buildpacks lifecycle, whose label names the top layer of its run image.</summary>
internal sealed class BuildpacksFoundation(string name, Image image, JsonObject metadata) : Foundation
{
    public const string Label = "io.buildpacks.lifecycle.metadata";
    private static readonly string[] MustMatch = ["io.buildpacks.stack.id", "io.buildpacks.base.distro.name", "io.buildpacks.base.distro.version"];

    public override string? BaseName => metadata.Field("runImage").Text("image") ?? metadata.Field("stack").Field("runImage").Text("image");

    private int BaseLayers => image.Config.DiffIds.ToList().FindLastIndex(diffId => diffId.ToString() == metadata.Field("runImage").Text("topLayer")) + 1;

    public override string? WhyStale(Image newBase, ImageSource source) =>
        image.Config.DiffIds.Take(BaseLayers).SequenceEqual(newBase.Config.DiffIds) ? null : $"{source.Name} has other layers than its run image had";

    public override Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation)
    {
        var (labels, fresh) = (image.Config.Labels, newBase.Config.Labels);
        if (BaseLayers == 0 || newBase.Layers.Count == 0 || labels.GetValueOrDefault("io.buildpacks.rebasable") == "false")
        {
            throw new ContainerizeException(Codes.CannotRebase, $"'{name}' says that it is not rebasable, or lacks the top layer that its {Label} names. Build it again.");
        }

        BaseCompatibility.Ensure(name, image, BaseLayers, BaseName, newBase, source.Name);
        if (Array.Find(MustMatch, key => labels.ContainsKey(key) && fresh.ContainsKey(key) && labels[key] != fresh[key]) is { } differing)
        {
            throw new ContainerizeException(
                Codes.IncompatibleBase, $"'{name}' cannot move to '{source.Name}': its {differing} is '{labels[differing]}' and the base's '{fresh[differing]}'. Build it again.");
        }

        static bool IsBases(string key) => key.StartsWith("io.buildpacks.stack.", StringComparison.Ordinal) || key.StartsWith("io.buildpacks.base.", StringComparison.Ordinal);
        var updated = metadata.DeepClone();
        var runImage = updated.Field("runImage")!.AsObject()
            .With("topLayer", newBase.Config.DiffIds[^1].ToString())
            .With("reference", $"{(source.Name.Contains("://", StringComparison.Ordinal) ? source.Name : ImageReference.Parse(source.Name).Repository)}@{newBase.Manifest.Digest}");
        _ = source.Name == BaseName ? runImage : runImage.With("image", source.Name).With("mirrors", null);

        var result = labels.Where(label => !IsBases(label.Key)).Concat(fresh.Where(label => IsBases(label.Key))).ToDictionary();
        result[Label] = updated.ToText();
        return Task.FromResult(Splice.Onto(newBase, image, BaseLayers, image.Manifest.Annotations, runtime => runtime.With("Labels", Json.Map(result))));
    }
}
