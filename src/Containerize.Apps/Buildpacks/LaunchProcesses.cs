using System.Text.Json.Nodes;
using Containerize.Apps.Processes;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>The processes in the buildpacks' launch.toml files. A later one replaces an earlier one of its type.</summary>
internal static class LaunchProcesses
{
    public static List<ProcessType> From(IReadOnlyList<BuildOutput> outputs, Relocator relocator)
    {
        var layers = outputs.SelectMany(output => output.Layers).Where(layer => layer.IsForLaunch).ToList();
        return
        [
            .. outputs
                .SelectMany(output =>
                    output
                        .Launch.Items("processes")
                        .Where(process =>
                            process.Texts("exec-env") is not [_, ..] places || places.Contains("production") || places.Contains("*")
                        )
                        .Select(process => Read(process, output.Buildpack, layers, relocator))
                )
                .Reverse()
                .DistinctBy(process => process.Name)
                .Reverse(),
        ];
    }

    private static ProcessType Read(JsonNode json, Buildpack buildpack, List<BuildpackLayer> layers, Relocator relocator)
    {
        var name =
            json.Text("type") is [not '.', ..] type && type.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-') ? type : null;
        List<string> command = [.. (json.Texts("command") ?? (json.Text("command") is { } line ? [line] : [])).Select(relocator.Text)];
        List<string> arguments = [.. (json.Texts("args") ?? []).Select(relocator.Text)];
        if (name is null || command is [] or [[], ..])
        {
            throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"The launch.toml of {buildpack} has a process with no valid type or no command. Correct the buildpack."
            );
        }

        var process = new ProcessType(name)
        {
            IsDefault = json.Flag("default"),
            WorkingDirectory = json.Text("working-dir") is { Length: > 0 } folder ? relocator.Text(folder) : null,
            Environment = [.. layers.SelectMany(layer => layer.ChangesIn($"env.launch/{name}")).Select(relocator.Change)],
        };
        if (buildpack.Api >= 9 || json.Flag("direct"))
        {
            return buildpack.Api >= 9
                ? process with
                {
                    Words = command,
                    DefaultArguments = arguments,
                }
                : process with
                {
                    Words = [.. command, .. arguments],
                };
        }

        // Before API 0.9 a shell reads the layers' profiles, and expands the variables in each argument.
        static string Expanding(string argument) =>
            $"\"{argument.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
        return process with
        {
            ShellLine = string.Join(' ', command.Concat(arguments.Select(Expanding))),
            Profiles =
            [
                .. layers.SelectMany(layer => layer.FilesIn("profile.d").Concat(layer.FilesIn($"profile.d/{name}"))).Select(relocator.Text),
            ],
        };
    }
}
