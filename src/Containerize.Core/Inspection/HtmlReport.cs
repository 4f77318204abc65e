using System.Text;
using System.Text.Json.Nodes;
using Containerize.Core.Files;
using Containerize.Core.Listing;
using Containerize.Core.Text;

namespace Containerize.Core.Inspection;

/// <summary>An <see cref="ImageReport"/> as one self-contained page. The image's text reaches it only as JSON.</summary>
internal static class HtmlReport
{
    public static byte[] Render(ImageReport report)
    {
        var data = (report with { Tree = null }).ToJson().With("wastedBytes", report.WastedBytes);
        data["files"] = Files(report.Tree!.Entries.Where(placed => placed.Entry.Kind != EntryKind.Directory));
        data["wasted"] = Files(report.Tree.Effects.SelectMany(effect => effect.Hidden));

        // In JSON a '<' can stand only inside a string, where this escape means the same and cannot end the script.
        var json = data.ToText().Replace("<", @"\u003c", StringComparison.Ordinal);

        // The data goes in last, so that nothing in it is taken for a placeholder.
        return Encoding.UTF8.GetBytes(
            Resource("report.html")
                .Replace("{{style}}", Resource("report.css"), StringComparison.Ordinal)
                .Replace("{{script}}", Resource("report.js"), StringComparison.Ordinal)
                .Replace("{{data}}", json, StringComparison.Ordinal)
        );
    }

    private static JsonArray Files(IEnumerable<PlacedEntry> files) =>
        Json.Array(files.OrderBy(file => file.Entry.Path, StringComparer.Ordinal).Select(Row));

    private static JsonArray Row(PlacedEntry file) =>
        file.Entry.Link is null
            ? new(file.Entry.Path, file.Entry.Size, file.Layer)
            : new(file.Entry.Path, file.Entry.Size, file.Layer, file.Entry.Link);

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
