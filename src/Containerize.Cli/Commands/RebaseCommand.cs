using System.CommandLine;
using System.Text.Json.Nodes;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Cli.Terminal;
using Containerize.Core.Text;

namespace Containerize.Cli.Commands;

internal static class RebaseCommand
{
    private static readonly Argument<string[]> References = new("ref")
    {
        Description = "The images. Each is replaced where it is.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> Base = new("--base")
    {
        HelpName = "REF",
        Description = "The new base. By default the present version of each image's own.",
    };

    private static readonly Option<bool> Check = new("--check") { Description = "Change nothing, and exit with 1 if an image is stale." };

    public static Command Create() =>
        new Command("rebase", "Moves images to a patched base, with no source and no rebuild.") { References, Base, Check, Verb.Json }.Does(
            RunAsync,
            "rebase registry.example.com/shop:1.4 registry.example.com/cart:2.0",
            "rebase --check registry.example.com/shop:latest"
        );

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        var settings = SettingArguments.ReadOurs(parsed);
        if (parsed.GetValue(Base) is { } newBase)
        {
            settings = settings.With(new SettingValue(Known.BaseImage, newBase));
        }

        using var session = new Session(settings, surroundings);
        var images = parsed.GetRequiredValue(References);
        var outcomes = await new Rebasing(settings, session).RunAsync(images, parsed.GetValue(Check), cancellation);

        var counts = outcomes.CountBy(outcome => outcome.Status).ToDictionary();
        var summary = string.Join(", ", counts.Select(status => $"{status.Value} {status.Key}"));
        var json = new JsonObject { ["version"] = 1L, ["images"] = Json.Array(outcomes.Select(ToJson)) };
        Output.Result(parsed.GetValue(Verb.Json), json, outcomes.Select(Line).Append(summary));
        if (counts.ContainsKey(RebaseOutcome.Failed))
        {
            return ExitCodes.Error;
        }

        return counts.ContainsKey(RebaseOutcome.Stale) ? ExitCodes.No : ExitCodes.Done;
    }

    private static JsonNode ToJson(RebaseOutcome outcome) =>
        new JsonObject { ["image"] = outcome.Image, ["status"] = outcome.Status }
            .With("reasons", Json.Array(outcome.Reasons))
            .With("digest", outcome.NewDigest?.ToString())
            .With("code", outcome.Failure?.Code)
            .With("error", outcome.Failure?.Message);

    private static string Line(RebaseOutcome outcome)
    {
        var image = outcome.NewDigest is null ? outcome.Image : $"{outcome.Image}@{outcome.NewDigest}";
        var detail = outcome.Failure is { } failure ? $"error {failure.Code}: {failure.Message}" : string.Join("; ", outcome.Reasons);
        var line = $"{outcome.Status,-8} {image}";
        return detail.Length > 0 ? $"{line}: {detail}" : line;
    }
}
