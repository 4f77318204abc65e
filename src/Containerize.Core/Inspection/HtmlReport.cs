using System.Text;
using System.Text.Json.Nodes;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Core.Inspection;

/// <summary>An <see cref="ImageReport"/> as one self-contained page. The image's text reaches it only as JSON, which the script shows as text.</summary>
internal static class HtmlReport
{
    public static byte[] Render(ImageReport report)
    {
        var data = (report with { Tree = null }).ToJson().With("wastedBytes", report.WastedBytes);
        data["files"] = Json.Array(report.Tree!.Entries.Where(placed => placed.Entry.Kind != EntryKind.Directory)
            .OrderBy(placed => placed.Entry.Path, StringComparer.Ordinal)
            .Select(placed => new JsonArray(placed.Entry.Path, placed.Entry.Size, placed.Layer)));

        // In JSON a '<' can stand only inside a string, where this escape means the same and cannot end the script.
        using var template = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.html")!);
        return Encoding.UTF8.GetBytes(template.ReadToEnd().Replace("{{data}}", data.ToText().Replace("<", @"\u003c", StringComparison.Ordinal), StringComparison.Ordinal));
    }
}
