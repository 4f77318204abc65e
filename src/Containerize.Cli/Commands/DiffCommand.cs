using System.CommandLine;
using System.Text.Json.Nodes;
using Containerize.Apps.Building;
using Containerize.Cli.Arguments;
using Containerize.Cli.Terminal;
using Containerize.Core.Concurrency;
using Containerize.Core.Inspection;
using Containerize.Core.Oci;
using Containerize.Core.Sources;
using Containerize.Core.Text;

namespace Containerize.Cli.Commands;

internal static class DiffCommand
{
    private static readonly Argument<string> First = new("before")
    {
        Description = "An image: in a registry, or tar://, oci:// or docker://.",
    };

    private static readonly Argument<string> Second = new("after") { Description = "The image to compare it with." };

    public static Command Create() =>
        new Command("diff", "Says why two digests differ, and exits with 1 if they do.") { First, Second, Verb.Json }.Does(
            RunAsync,
            "diff registry.example.com/shop:1.0 tar://shop.tar"
        );

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        using var session = new Session(SettingArguments.ReadOurs(parsed), surroundings);
        async Task<ImageSet> OpenAsync(string name, CancellationToken token)
        {
            var source = await session.Sources.OpenAsync(SourceReference.Parse(name), Platform.Host, token);
            return await source.OpenAllAsync(token);
        }

        string[] names = [parsed.GetRequiredValue(First), parsed.GetRequiredValue(Second)];
        var images = await Concurrently.MapAsync(names, OpenAsync, cancellation);
        var differences = await new ImageDiff(session.Lister).CompareAsync(images[0], images[1], cancellation);

        var json = new JsonObject
        {
            ["version"] = 1L,
            ["digests"] = Json.Array(images.Select(image => image.Root.Digest.ToString())),
            ["differences"] = Json.Array(differences.Select(difference => difference.ToJson())),
        };
        var lines = differences.Select(difference => difference.ToString()).DefaultIfEmpty($"Both are {images[0].Root.Digest}");
        Output.Result(parsed.GetValue(Verb.Json), json, lines);
        return differences.Count == 0 ? ExitCodes.Done : ExitCodes.No;
    }
}
