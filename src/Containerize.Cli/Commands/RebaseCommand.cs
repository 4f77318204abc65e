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
    private static readonly Argument<string[]> References = new("ref") { Description = "The images. Each is replaced where it is.", Arity = ArgumentArity.OneOrMore };
    private static readonly Option<string> Base = new("--base") { HelpName = "REF", Description = "The new base. By default the present version of each image's own." };
    private static readonly Option<bool> Check = new("--check") { Description = "Change nothing, and exit with 1 if an image is stale." };

    public static Command Create() => new Command("rebase", "Moves images to a patched base, with no source and no rebuild.") { References, Base, Check, Verb.Json }
        .Does(RunAsync, "rebase registry.example.com/shop:1.4 registry.example.com/cart:2.0", "rebase --check registry.example.com/shop:latest");

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        var settings = SettingArguments.ReadOurs(parsed).With(parsed.GetValue(Base) is { } named ? [new(Known.BaseImage, named)] : []);
        using var session = new Session(settings, surroundings);
        var outcomes = await new Rebasing(settings, session).RunAsync(parsed.GetRequiredValue(References), parsed.GetValue(Check), cancellation);

        Output.Result(
            parsed.GetValue(Verb.Json),
            new JsonObject
            {
                ["version"] = 1L,
                ["images"] = Json.Array(outcomes.Select(outcome => new JsonObject { ["image"] = outcome.Image, ["status"] = Status(outcome) }
                    .With("reasons", Json.Array(outcome.Reasons)).With("digest", outcome.NewDigest?.ToString())
                    .With("code", outcome.Failure?.Code).With("error", outcome.Failure?.Message))),
            },
            outcomes.Select(Line).Append(string.Join(", ", outcomes.CountBy(Status).Select(status => $"{status.Value} {status.Key}"))));
        return outcomes.Any(outcome => outcome.Failure is not null) ? ExitCodes.Error : outcomes.Any(outcome => Status(outcome) == "stale") ? ExitCodes.No : ExitCodes.Done;
    }

    private static string Status(RebaseOutcome outcome) =>
        outcome.Failure is not null ? "failed" : outcome.NewDigest is not null ? "rebased" : outcome.Reasons.Count > 0 ? "stale" : "current";

    private static string Line(RebaseOutcome outcome) => $"{Status(outcome),-8} {outcome.Image}{(outcome.NewDigest is null ? "" : $"@{outcome.NewDigest}")}"
        + (outcome.Failure is { } failure ? $": error {failure.Code}: {failure.Message}" : outcome.Reasons.Count > 0 ? $": {string.Join("; ", outcome.Reasons)}" : "");
}
