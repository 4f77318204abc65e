using System.CommandLine;
using System.Text.Json.Nodes;
using Containerize.Apps.Building;
using Containerize.Cli.Arguments;
using Containerize.Cli.Terminal;
using Containerize.Core.Inspection;
using Containerize.Core.Oci;
using Containerize.Core.Sources;
using Containerize.Core.Streams;
using Containerize.Core.Text;

namespace Containerize.Cli.Commands;

internal static class DiffCommand
{
    private static readonly Argument<string> First = new("before") { Description = "An image: in a registry, or tar://, oci:// or docker://." };
    private static readonly Argument<string> Second = new("after") { Description = "The image to compare it with." };

    public static Command Create() => new Command("diff", "Says why two digests differ, and exits with 1 if they do.") { First, Second, Verb.Json }
        .Does(RunAsync, "diff registry.example.com/shop:1.0 tar://shop.tar");

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        using var session = new Session(SettingArguments.ReadOurs(parsed), surroundings);
        var images = await Concurrently.MapAsync(
            [parsed.GetRequiredValue(First), parsed.GetRequiredValue(Second)],
            async (name, token) => await (await session.Sources.OpenAsync(SourceReference.Parse(name), Platform.Host, token)).OpenAllAsync(token),
            cancellation);
        var differences = await new ImageDiff(session.Lister).CompareAsync(images[0], images[1], cancellation);

        Output.Result(
            parsed.GetValue(Verb.Json),
            new JsonObject
            {
                ["version"] = 1L,
                ["digests"] = Json.Array(images.Select(image => image.Root.Digest.ToString())),
                ["differences"] = Json.Array(differences.Select(difference => new JsonObject { ["kind"] = difference.Kind, ["subject"] = difference.Subject, ["how"] = difference.How }
                    .With("platform", difference.Platform?.ToString()))),
            },
            differences.Select(difference => $"{(difference.Platform is null ? "" : $"{difference.Platform}  ")}{difference.Kind,-8} {difference.Subject}: {difference.How}")
                .DefaultIfEmpty($"Both are {images[0].Root.Digest}"));
        return differences.Count == 0 ? ExitCodes.Done : ExitCodes.No;
    }
}
