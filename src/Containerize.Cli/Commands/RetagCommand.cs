using System.CommandLine;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Cli.Terminal;
using Containerize.Core.Oci;

namespace Containerize.Cli.Commands;

internal static class RetagCommand
{
    private static readonly Argument<string> Reference = new("ref") { Description = "An image that was built with --tag-with." };
    private static readonly Option<bool> Overwrite = new("--tag-overwrite") { Description = "Move tags even from a higher version." };

    public static Command Create() =>
        new Command("retag", "Gives a temporary build its release tags. The digest stays.") { Reference, Overwrite, Verb.Json }.Does(
            RunAsync,
            "retag registry.example.com/shop:candidate"
        );

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        var image = ImageReference.Parse(parsed.GetRequiredValue(Reference));
        var settings = SettingArguments
            .ReadOurs(parsed)
            .With([
                new(Known.Registry, image.Repository.Registry),
                new(Known.Repository, image.Repository.Path),
                new(Known.RetagWith, image.Selector),
            ]);
        if (parsed.GetValue(Overwrite))
        {
            settings = settings.With(new SettingValue(Known.TagOverwrite, "true"));
        }

        var result = await new ContainerBuild(surroundings).RunAsync(settings, [], cancellation);
        Output.Result(parsed.GetValue(Verb.Json), result.ToJson(), result.Names.Select(name => $"{name}@{result.Images.Root.Digest}"));
        return ExitCodes.Done;
    }
}
