using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Processes;

/// <summary>Any application, with a program on the PATH for each of its process types.</summary>
/// <param name="prelude">A script that every process reads first.</param>
internal sealed class ProcessApp(IApp app, IReadOnlyList<ProcessType> processes, string projectFolder, string? prelude) : IApp
{
    public const string Folder = "/cnb/process";

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        var chosen = settings.Find(Known.DefaultProcess) is { } named
            ? processes.FirstOrDefault(process => process.Name == named.Value.Trim()) ?? throw named.Invalid($"The process types are: {Wording.List(processes.Select(process => process.Name))}.")
            : processes.LastOrDefault(process => process.IsDefault) ?? processes.FirstOrDefault(process => process.Name == "web") ?? processes.FirstOrDefault(process => process.Name == "worker");
        var plan = await app.PlanAsync(chosen is null ? settings : settings.With(new SettingValue(Known.AppCommand, chosen.Name)), runtime, baseView, cancellation);
        var hasShell = await baseView.HasProgramAsync("/bin/sh", cancellation);
        var launchers = new List<FileEntry>(NamedArchives(plan));
        foreach (var process in processes)
        {
            launchers.Add(FileEntry.Generated($"{Folder}/{process.Name}", hasShell
                ? new MemoryContent(ProcessScript.For(process, prelude)).Bytes
                : await DirectLauncherAsync(process, plan, runtime, baseView, cancellation)));
        }

        return plan with
        {
            Layers = [.. plan.Layers.SkipLast(1), new("processes", launchers), .. plan.Layers.TakeLast(1)],
            Config = plan.Config with
            {
                Entrypoint = chosen is null ? plan.Config.Entrypoint : [$"{Folder}/{chosen.Name}"],
                Cmd = chosen is null ? plan.Config.Cmd : hasShell ? null : chosen.DefaultArguments,
                Environment = [.. plan.Config.Environment, new("PATH", Folder, EnvironmentAction.Prepend, ":")],
            },
        };
    }

    /// <summary>A Procfile says <c>java -jar target/app.jar</c>, so that file must be where it says, however the application was laid out.</summary>
    private IEnumerable<FileEntry> NamedArchives(ImagePlan plan)
    {
        var planned = plan.Layers.SelectMany(layer => layer.Entries).Select(entry => entry.Path).ToHashSet();
        return processes.SelectMany(process => ShellWords.Split(process.ShellLine ?? "", out _) ?? [])
            .Where(word => word is [not '/', ..] && Path.GetExtension(word) is ".jar" or ".war")
            .Select(word => ImagePath.TryResolve(ImagePath.Root, word)).OfType<string>()
            .SelectMany(pattern => new FolderReader(projectFolder).List(ImagePath.Parent(pattern)).Where(file => file.Kind == EntryKind.File && new Glob(pattern).Matches(file.Path)))
            .Select(file => file.Under(plan.AppFolder)).Where(file => planned.Add(file.Path));
    }

    private static async Task<byte[]> DirectLauncherAsync(ProcessType process, ImagePlan plan, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        ContainerizeException NeedsShell(string why) => new(
            Codes.NothingToRunIt, $"The process '{process.Name}' {why}, and the base has no /bin/sh. Use a base with a shell, or a command of plain words.");

        var words = process.ShellLine is null ? [.. process.Words] : ShellWords.TrySplitSimple(process.ShellLine);
        if (words is not [var program, ..] || program.Contains('=') || process is not { WorkingDirectory: null, Environment: [], Profiles: [] })
        {
            throw NeedsShell($"('{Wording.Excerpt(process.ShellLine ?? string.Join(' ', process.Words))}') needs a shell for its command, folder or variables");
        }

        var planned = plan.Layers.SelectMany(layer => layer.Entries).Select(entry => entry.Path).ToHashSet();
        var path = program.Contains('/') ? program
            : plan.Config.Environment.Where(change => change.Name == "PATH").Reverse().Select(change => $"{change.Value}/{program}").FirstOrDefault(planned.Contains)
                ?? await baseView.FindProgramAsync(program, cancellation) ?? throw NeedsShell($"runs '{Wording.Excerpt(program)}', which is not on the image's PATH");
        return NativeLauncher.For(runtime.Platform, path, words) ?? throw NeedsShell($"has no launcher for {runtime.Platform}");
    }
}
