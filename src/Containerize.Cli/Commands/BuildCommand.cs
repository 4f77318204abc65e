using System.CommandLine;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Cli.Projects;
using Containerize.Cli.Terminal;
using Containerize.Core.Text;

namespace Containerize.Cli.Commands;

internal static class BuildCommand
{
    private static readonly Argument<string?> Input = new("input")
    {
        Description = "A .NET project or publish folder, a jar, war or Java output folder, a Node folder or tarball, or any files. By default this folder.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> UpdateLock = new("--update-lock") { Description = "First pin the base's tag in containerize.lock." };

    public static Command Create()
    {
        var command = new Command("build", "Builds an image, and pushes it to --image unless another destination is named.") { Input };
        command.TreatUnmatchedTokensAsErrors = false;
        BuildFlags.All.Concat([UpdateLock, SettingArguments.Items, Verb.Json]).ToList().ForEach(command.Add);
        return command.Does(
            RunAsync,
            "build src/Shop.Api --image registry.example.com/shop:1.0",
            "build target/shop.jar --tar shop.tar -i ContainerJvmFlag=-Xmx512m",
            "build . --daemon --port 3000 --env LOG_LEVEL=info",
            "build site --type files --base nginx --workdir /usr/share/nginx/html --layout out");
    }

    private static async Task<int> RunAsync(ParseResult parsed, Surroundings surroundings, CancellationToken cancellation)
    {
        var input = ReadInput(parsed);
        var (given, others) = SettingArguments.Read(parsed);
        var settings = given.With([.. input is null ? [] : new SettingValue[] { new(Known.Deliverable, input) }, .. BuildFlags.Read(parsed, given)]);

        System.Text.Json.Nodes.JsonObject result;
        if (DotnetProject.Find(settings) is { } project)
        {
            result = await new DotnetProject(project, surroundings).PublishAsync(settings, others, parsed.GetValue(UpdateLock), parsed.GetValue(Verb.Verbose), cancellation);
        }
        else
        {
            SettingArguments.Refuse(others);
            BuildFlags.EnsureDestination(settings);
            await (parsed.GetValue(UpdateLock) ? Locking.UpdateAsync(settings, surroundings, cancellation) : Task.CompletedTask);
            var built = await new ContainerBuild(surroundings).RunAsync(settings, [], cancellation);
            built.Summary().ToList().ForEach(surroundings.Log.Info);
            result = built.ToJson();
        }

        Output.Result(parsed.GetValue(Verb.Json), result, $"{result.Text("image")}@{result.Text("digest")}");
        return ExitCodes.Done;
    }

    /// <summary>The parser takes a mistyped option for an input, and would not say which option is near.</summary>
    private static string? ReadInput(ParseResult parsed)
    {
        List<string> words = [.. parsed.UnmatchedTokens.Prepend(parsed.GetValue(Input)).OfType<string>()];
        if (words.Find(word => word is ['-', _, ..])?.Split('=')[0] is { } unknown)
        {
            var options = parsed.CommandResult.Command.Options.Select(option => option.Name);
            throw new ContainerizeException(Codes.UnknownSetting, $"There is no option '{Wording.Excerpt(unknown)}'.{Suggestion.For(unknown, options)}");
        }

        return words.Count <= 1 ? words.FirstOrDefault() : throw new ContainerizeException(
            Codes.InvalidSetting, $"'{Wording.Excerpt(words[1])}' is a second input, and build takes one. Repeat an option for each of its values.");
    }
}
