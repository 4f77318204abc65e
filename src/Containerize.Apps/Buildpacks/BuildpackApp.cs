using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Apps.Processes;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>What buildpacks built, as a plan: their launch layers, the application in its slices, and their variables and labels.</summary>
internal sealed class BuildpackApp : IApp
{
    /// <summary>A label by which a buildpack says which base its result needs. The default builder's buildpacks use it.</summary>
    private const string RunImageLabel = "io.containerize.run-image";
    private const string AppFolder = "/workspace";
    private readonly ImagePlan _plan;

    public BuildpackApp(IReadOnlyList<BuildOutput> outputs, Workshop workshop, IgnoreRules secrets, IBuildLog log)
    {
        var tree = new FolderReader(workshop.Root);
        var relocator = new Relocator(workshop.Root, log);
        var layers = outputs.SelectMany(output => output.Layers).Where(layer => layer.IsForLaunch).ToList();
        Processes = LaunchProcesses.From(outputs, layers, relocator);
        WarnOfWhatIsNotRun(layers, tree, log);

        var appLayers = Slice(AppFiles(tree, secrets), outputs, relocator);
        var labels = Labels(outputs, relocator);
        RunImage = labels.GetValueOrDefault(RunImageLabel);
        _plan = new(
            AppFolder,
            [.. layers.Select(layer => Export(layer, tree, relocator)), .. appLayers],
            new()
            {
                WorkingDirectory = AppFolder,
                Environment = [.. layers.SelectMany(layer => layer.LaunchEnvironment()).Select(relocator.Change)],
                Labels = labels.Remove(RunImageLabel).SetItem("io.buildpacks.build.metadata", Metadata(outputs).ToText()),
                AvoidsRoot = true,
            }
        );
        relocator.Report();
        secrets.ReportSecrets(log);
    }

    public IReadOnlyList<ProcessType> Processes { get; }

    public string? RunImage { get; }

    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation) =>
        Task.FromResult(_plan);

    /// <summary>A secret is left out of the application, but not out of the packages that were installed in it.</summary>
    private static List<FileEntry> AppFiles(FolderReader tree, IgnoreRules secrets)
    {
        bool Includes(FileEntry entry) =>
            entry.Path.Contains("/node_modules/", StringComparison.Ordinal)
            || secrets.Includes(entry with { Path = ImagePath.Below(entry.Path, AppFolder) });

        return tree.Read(AppFolder, Includes);
    }

    /// <summary>A file goes to the first slice that covers it. The rest make up the last layer.</summary>
    private static List<LayerPlan> Slice(List<FileEntry> files, IReadOnlyList<BuildOutput> outputs, Relocator relocator)
    {
        const int NoSlice = -1;
        List<Glob> Patterns(JsonNode slice) =>
            [.. (slice.Texts("paths") ?? []).Select(path => new Glob(ImagePath.Resolve(AppFolder, relocator.Text(path))))];

        var slices = outputs.SelectMany(output => output.Launch.Items("slices")).Select(Patterns).ToList();
        int SliceOf(FileEntry file) => slices.FindIndex(patterns => patterns.Exists(pattern => pattern.Covers(file.Path)));

        var bySlice = files.Select(relocator.Entry).ToLookup(SliceOf);
        return
        [
            .. slices.Select((_, index) => new LayerPlan($"slice {index + 1}", [.. bySlice[index]])),
            new("app", [.. bySlice[NoSlice], FileEntry.Directory(AppFolder)]),
        ];
    }

    private static ImmutableDictionary<string, string> Labels(IReadOnlyList<BuildOutput> outputs, Relocator relocator)
    {
        var labels = ImmutableDictionary.CreateBuilder<string, string>();
        foreach (var label in outputs.SelectMany(output => output.Launch.Items("labels")))
        {
            if (label.Text("key") is { Length: > 0 } key)
            {
                labels[key] = relocator.Text(label.Text("value") ?? "");
            }
        }

        return labels.ToImmutable();
    }

    private static LayerPlan Export(BuildpackLayer layer, FolderReader tree, Relocator relocator)
    {
        if (!Directory.Exists(layer.Folder))
        {
            throw new ContainerizeException(
                Codes.BuildpackFailed,
                $"{layer.Owner} marks its layer '{layer.Name}' for launch but made no folder for it. "
                    + "Layers of an earlier image are not reused: make it, or cache it."
            );
        }

        var folder = relocator.Text(layer.Folder);
        return new(layer.FullName, [.. tree.Read(folder).Select(relocator.Entry), FileEntry.Directory(folder)]);
    }

    private void WarnOfWhatIsNotRun(List<BuildpackLayer> layers, FolderReader tree, IBuildLog log)
    {
        var readsProfiles = Processes.Any(process => process.Profiles.Count > 0);
        string[] folders = readsProfiles ? ["exec.d"] : ["exec.d", "profile.d"];
        var unused = new List<string>();
        foreach (var layer in layers)
        {
            unused.AddRange(folders.Where(layer.HasFolder).Select(folder => $"{folder} of {layer.FullName}"));
        }

        if (tree.Find($"{AppFolder}/.profile") is not null)
        {
            unused.Add(".profile of the application");
        }

        if (unused.Count > 0)
        {
            log.Warn(
                Codes.NotHonoured,
                $"These are in the image but are not run when it starts: {Wording.List(unused)}. Set what they would with BPE_ variables."
            );
        }
    }

    private JsonObject Metadata(IReadOnlyList<BuildOutput> outputs)
    {
        var buildpacks = outputs.Select(output => new JsonObject { ["id"] = output.Buildpack.Id, ["version"] = output.Buildpack.Version });
        var processes = Processes.Select(process => new JsonObject
        {
            ["type"] = process.Name,
            ["command"] = Json.Array(process.ShellLine is { } line ? [line] : process.Words),
            ["args"] = Json.Array(process.DefaultArguments),
        });
        return new() { ["buildpacks"] = Json.Array(buildpacks), ["processes"] = Json.Array(processes) };
    }
}
