using System.CommandLine;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Cli.Terminal;
using Containerize.Core.Inspection;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Sources;
using Containerize.Core.Text;

namespace Containerize.Cli.Commands;

internal static class InspectCommand
{
    private static readonly Argument<string> Reference = new("ref")
    {
        Description = "An image: in a registry, or tar://, oci:// or docker://.",
    };
    private static readonly Option<bool> Files = new("--files")
    {
        Description = "Download the layers, and list what each adds, changes and removes.",
    };
    private static readonly Option<bool> Sbom = new("--sbom") { Description = "Print the image's SBOM in place of the report." };
    private static readonly Option<string> Html = new("--html")
    {
        HelpName = "FILE",
        Description = "Also write a page with a treemap and a file tree.",
    };
    private static readonly Option<string> ForPlatform = new("--platform")
    {
        HelpName = "OS/ARCH",
        Description = "Which image of an index. By default this machine's.",
    };

    public static Command Create() =>
        new Command("inspect", "Shows what is in any image.") { Reference, Files, Sbom, Html, ForPlatform, Verb.Json }.Does(
            RunAsync,
            "inspect registry.example.com/shop:1.0",
            "inspect tar://shop.tar --html shop.html"
        );

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        using var session = new Session(SettingArguments.ReadOurs(parsed), surroundings);
        var reference = SourceReference.Parse(parsed.GetRequiredValue(Reference));
        var page = parsed.GetValue(Html);
        var platform = parsed.GetValue(ForPlatform) is { } named ? RuntimeId.Parse(named).Platform : null;
        if (page is not null)
        {
            PartialFile.EnsureWritable(page);
        }

        var source = await session.Sources.OpenAsync(reference, platform ?? Platform.Host, cancellation);
        var needsLayers = parsed.GetValue(Files) || page is not null;
        var report = await ImageReport.CreateAsync(source, platform, needsLayers ? session.Lister : null, cancellation);
        if (page is not null)
        {
            await PartialFile.WriteAsync(page, HtmlReport.Render(report), cancellation);
            surroundings.Log.Info($"Wrote {Path.GetFullPath(page)}");
        }

        if (parsed.GetValue(Sbom))
        {
            // Written anew, so that no control character of the document's reaches a terminal.
            var document = await new SbomStore(session).ReadAsync(reference, source, report.Image, cancellation);
            var sbom = Json.TryParse(document)
                ?? throw new ContainerizeException(Codes.NoSbom, $"The SBOM of '{reference}' is not JSON. Attach it again.");
            Output.Json(sbom);
        }
        else
        {
            // The files may have been listed only for the page.
            Print(parsed.GetValue(Files) ? report : report with { Tree = null }, parsed.GetValue(Verb.Json));
        }

        return ExitCodes.Done;
    }

    private static void Print(ImageReport report, bool asJson)
    {
        if (asJson)
        {
            Output.Json(report.ToJson());
        }
        else
        {
            Output.Lines(TextReport.Lines(report));
        }
    }
}
