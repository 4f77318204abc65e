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
        var (tree, relocator) = (new FolderReader(workshop.Root), new Relocator(workshop.Root, log));
        var layers = outputs.SelectMany(output => output.Layers).Where(layer => layer.IsForLaunch).ToList();
        Processes = LaunchProcesses.From(outputs, relocator);
        WarnOfWhatIsNotRun(layers, tree, log);

        // A secret is left out of the application, but not out of the packages that were installed in it.
        var files = tree.Read(AppFolder, entry =>
            entry.Path.Contains("/node_modules/", StringComparison.Ordinal)
            || secrets.Includes(entry with { Path = ImagePath.Below(entry.Path, AppFolder) })
        );
        var slices = outputs
            .SelectMany(output => output.Launch.Items("slices"))
            .Select(slice =>
                (slice.Texts("paths") ?? []).Select(path => new Glob(ImagePath.Resolve(AppFolder, relocator.Text(path)))).ToList()
            )
            .ToList();
        var bySlice = files
            .Select(relocator.Entry)
            .ToLookup(file => slices.FindIndex(slice => slice.Exists(pattern => pattern.Covers(file.Path))));
        var labels = outputs
            .SelectMany(output => output.Launch.Items("labels"))
            .Where(label => label.Text("key") is { Length: > 0 })
            .Aggregate(ImmutableDictionary<string, string>.Empty, (all, label) =>
                all.SetItem(label.Text("key")!, relocator.Text(label.Text("value") ?? ""))
            );
        RunImage = labels.GetValueOrDefault(RunImageLabel);
        _plan = new(
            AppFolder,
            [
                .. layers.Select(layer => Export(layer, tree, relocator)),
                .. slices.Select((_, index) => new LayerPlan($"slice {index + 1}", [.. bySlice[index]])),
                new("app", [.. bySlice[-1], FileEntry.Directory(AppFolder)]),
            ],
            new()
            {
                WorkingDirectory = AppFolder,
                Environment = [.. layers.SelectMany(layer => layer.Environment("launch")).Select(relocator.Change)],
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

    private static LayerPlan Export(BuildpackLayer layer, FolderReader tree, Relocator relocator) =>
        Directory.Exists(layer.Folder)
            ? new(
                $"{layer.Owner.Id}:{layer.Name}",
                [.. tree.Read(relocator.Text(layer.Folder)).Select(relocator.Entry), FileEntry.Directory(relocator.Text(layer.Folder))]
            )
            : throw new ContainerizeException(
                Codes.BuildpackFailed,
                $"{layer.Owner} marks its layer '{layer.Name}' for launch but made no folder for it. Layers of an earlier image are not reused: make it, or cache it."
            );

    private void WarnOfWhatIsNotRun(List<BuildpackLayer> layers, FolderReader tree, IBuildLog log)
    {
        var readsProfiles = Processes.Any(process => process.Profiles.Count > 0);
        List<string> unused =
        [
            .. layers.SelectMany(layer =>
                ((string[])["exec.d", "profile.d"])
                    .Where(folder => Directory.Exists(Path.Combine(layer.Folder, folder)) && (folder == "exec.d" || !readsProfiles))
                    .Select(folder => $"{folder} of {layer.Owner.Id}:{layer.Name}")
            ),
            .. tree.Find($"{AppFolder}/.profile") is null ? [] : (string[])[".profile of the application"],
        ];
        if (unused.Count > 0)
        {
            log.Warn(
                Codes.NotHonoured,
                $"These are in the image but are not run when it starts: {Wording.List(unused)}. Set what they would with BPE_ variables."
            );
        }
    }

    private JsonObject Metadata(IReadOnlyList<BuildOutput> outputs) =>
        new()
        {
            ["buildpacks"] = Json.Array(
                outputs.Select(output => new JsonObject { ["id"] = output.Buildpack.Id, ["version"] = output.Buildpack.Version })
            ),
            ["processes"] = Json.Array(
                Processes.Select(process => new JsonObject
                {
                    ["type"] = process.Name,
                    ["command"] = Json.Array(process.ShellLine is { } line ? [line] : process.Words),
                    ["args"] = Json.Array(process.DefaultArguments),
                })
            ),
        };
}
