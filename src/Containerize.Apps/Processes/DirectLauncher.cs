using Containerize.Core.Assembly;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Processes;

/// <summary>Starts a process type on a base with no shell, which only a command of plain words can do without.</summary>
internal static class DirectLauncher
{
    public static async Task<byte[]> ForAsync(
        ProcessType process,
        ImagePlan plan,
        Platform platform,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        ContainerizeException NeedsShell(string why) =>
            new(
                Codes.NothingToRunIt,
                $"The process '{process.Name}' {why}, and the base has no /bin/sh. Use a base with a shell, or a command of plain words."
            );

        var words = process.ShellLine is null ? [.. process.Words] : ShellWords.TrySplitSimple(process.ShellLine);
        if (process.ShellLine is not null && words is ["exec", _, ..])
        {
            words.RemoveAt(0);
        }

        var preparesNothing = process is { WorkingDirectory: null, Environment: [], Profiles: [] };
        if (words is not [var program, ..] || program.Contains('=') || !preparesNothing)
        {
            var command = Wording.Excerpt(process.ShellLine ?? string.Join(' ', process.Words));
            throw NeedsShell($"('{command}') needs a shell for its command, folder or variables");
        }

        var path = program.Contains('/')
            ? program
            : PlannedProgram(plan, program) ?? await baseView.FindProgramAsync(program, cancellation);
        if (path is null)
        {
            throw NeedsShell($"runs '{Wording.Excerpt(program)}', which is not on the image's PATH");
        }

        return NativeLauncher.For(platform, path, words) ?? throw NeedsShell($"has no launcher for {platform}");
    }

    private static string? PlannedProgram(ImagePlan plan, string program)
    {
        var planned = plan.Layers.SelectMany(layer => layer.Entries).Select(entry => entry.Path).ToHashSet();
        var folders = plan.Config.Environment.Where(change => change.Name == "PATH").Reverse().SelectMany(path => path.Value.Split(':'));
        return folders.Select(folder => $"{folder}/{program}").FirstOrDefault(planned.Contains);
    }
}
