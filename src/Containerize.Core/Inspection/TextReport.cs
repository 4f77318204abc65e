using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Text;

namespace Containerize.Core.Inspection;

/// <summary>An <see cref="ImageReport"/> as lines. They hold the image's own text, which whoever prints them must make printable.</summary>
internal static class TextReport
{
    public static IEnumerable<string> Lines(ImageReport report)
    {
        var (image, runtime) = (report.Image, report.Image.Config.ToJson().Field("config"));
        (string Name, IEnumerable<string?> Values)[] facts =
        [
            ("Image", [report.Name]),
            ("Digest", [$"{report.All.Root.Digest}"]),
            ("Platforms", report.All.Images.Select(one => report.All.Root.IsIndex ? $"{one.Platform} {one.Manifest.Digest}{(one == image ? " (shown below)" : "")}" : $"{one.Platform}")),
            ("Image ID", [$"{image.Config.Digest}"]),
            ("Created", [image.Config.Created]),
            ("Base", [report.BaseName, report.BaseDigest]),
            ("Entrypoint", [runtime.Field("Entrypoint")?.ToText()]),
            ("Cmd", [runtime.Field("Cmd")?.ToText()]),
            ("User", [runtime.Text("User")]),
            ("Folder", [runtime.Text("WorkingDir")]),
            ("Ports", runtime.Fields("ExposedPorts").Select(port => port.Key)),
            ("Volumes", runtime.Fields("Volumes").Select(volume => volume.Key)),
            ("Stop signal", [runtime.Text("StopSignal")]),
            ("Health", [runtime.Field("Healthcheck")?.ToText()]),
            ("Variables", runtime.Texts("Env") ?? []),
            ("Labels", image.Config.Labels.Where(label => label.Key != Recipe.Label).Select(label => Wording.Excerpt($"{label.Key}={label.Value}"))),
            ("Annotations", image.Manifest.Annotations.Select(annotation => $"{annotation.Key}={annotation.Value}")),
            ("Buildpacks", report.Buildpacks.Items("buildpacks").Select(buildpack => $"{buildpack.Text("id")} {buildpack.Text("version")}")),
            ("Processes", report.Buildpacks.Items("processes").Select(process => $"{process.Text("type")}: {process.Field("command")?.ToText()}")),
            ("Size", [$"{Wording.Size(image.Layers.Sum(layer => layer.Blob.Size))} in {Wording.Count(image.Layers.Count, "layer")}"]),
            ("Wasted", [report.WastedBytes is { } wasted ? $"{Wording.Size(wasted)} in files that a later layer replaces or deletes" : null]),
        ];
        var layers = image.Layers.Zip(image.Config.LayerNames()).SelectMany((layer, index) => Changes(report.Tree?.Effects[index])
            .Prepend($"{index + 1,3}  {layer.First.Blob.Digest.Short}  {Wording.Size(layer.First.Blob.Size),9}  {Wording.Excerpt(layer.Second)}"));
        return facts.SelectMany(fact => fact.Values.Where(value => !string.IsNullOrEmpty(value)).Select((value, index) => $"{(index == 0 ? fact.Name : ""),-12} {value}"))
            .Append("").Concat(layers);
    }

    private static IEnumerable<string> Changes(LayerEffect? effect) => effect is null ? []
        : new[] { ("added", effect.Added), ("changed", effect.Changed), ("removed", effect.Removed) }
            .SelectMany(kind => kind.Item2.Select(file => (Change: kind.Item1, File: file)))
            .OrderBy(change => change.File.Path, StringComparer.Ordinal)
            .Select(change => $"       {change.Change,-10}  {Wording.Size(change.File.Size),9}  {change.File.Path}{(change.File.Link is { } link ? $" -> {link}" : "")}");
}
