using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;

namespace Containerize.Apps.Processes;

/// <summary>Any application, with a program on the PATH for each of its process types.</summary>
/// <param name="namedFiles">Files of the project that the commands name. They go where the commands expect them.</param>
/// <param name="prelude">A script that every process reads first.</param>
internal sealed class ProcessApp(IApp app, IReadOnlyList<ProcessType> processes, IReadOnlyList<FileEntry> namedFiles, string? prelude)
    : IApp
{
    public const string Folder = "/cnb/process";

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        // With a command in its settings, an app kind does not look for one of its own.
        var chosen = ChooseDefault(settings);
        var appSettings = chosen is null ? settings : settings.With(new SettingValue(Known.AppCommand, chosen.Name));
        var plan = await app.PlanAsync(appSettings, runtime, baseView, cancellation);

        var shell = await FindShellAsync(baseView, cancellation);
        var launchers = new List<FileEntry>();
        foreach (var process in processes)
        {
            var path = $"{Folder}/{process.Name}";
            launchers.Add(
                shell is null
                    ? FileEntry.Generated(path, await DirectLauncher.ForAsync(process, plan, runtime.Platform, baseView, cancellation))
                    : FileEntry.Generated(path, ProcessScript.For(process, shell, prelude))
            );
        }

        var config = plan.Config with { Environment = [.. plan.Config.Environment, new("PATH", Folder, EnvironmentAction.Prepend, ":")] };
        if (chosen is not null)
        {
            // A script holds its own default arguments.
            var arguments = shell is null ? chosen.DefaultArguments : null;
            config = config with { Entrypoint = [$"{Folder}/{chosen.Name}"], Cmd = arguments, KeepsBaseCmd = false };
        }

        // The last layer is the one that changes most, and stays last.
        List<LayerPlan> layers = [.. plan.Layers.SkipLast(1), new("processes", launchers), NamedFilesMissingFrom(plan)];
        return plan with { Layers = [.. layers, .. plan.Layers.TakeLast(1)], Config = config };
    }

    /// <summary>Heroku and Paketo run commands in bash, so that is what they were written for.</summary>
    private static async Task<string?> FindShellAsync(BaseView baseView, CancellationToken cancellation)
    {
        if (!await baseView.HasProgramAsync("/bin/sh", cancellation))
        {
            return null;
        }

        return await baseView.HasProgramAsync("/bin/bash", cancellation) ? "/bin/bash" : "/bin/sh";
    }

    private ProcessType? ChooseDefault(SettingValues settings)
    {
        ProcessType? Named(string name) => processes.FirstOrDefault(process => process.Name == name);

        if (settings.Find(Known.DefaultProcess) is { } wanted)
        {
            return Named(wanted.Value.Trim())
                ?? throw wanted.Invalid($"The process types are: {Wording.List(processes.Select(process => process.Name))}.");
        }

        return processes.LastOrDefault(process => process.IsDefault) ?? Named("web") ?? Named("worker");
    }

    private LayerPlan NamedFilesMissingFrom(ImagePlan plan)
    {
        var planned = plan.Layers.SelectMany(layer => layer.Entries).Select(entry => entry.Path).ToHashSet();
        return new("process files", [.. namedFiles.Select(file => file.Under(plan.AppFolder)).Where(file => planned.Add(file.Path))]);
    }
}
