using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Architect;

/// <summary>Architect's Doozer zip: one file or folder, put anywhere in any base.</summary>
internal sealed class DoozerDeliverable(Bundle bundle) : IApp
{
    private const string DestinationLabel = "www.skatteetaten.no-destinationPath";

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        var doozer = bundle.Section("doozer");
        _ = bundle.Text(bundle.Section("docker"), "maintainer") ?? throw bundle.Bad("has no docker.maintainer");
        string[]? Words(string field) => bundle.Text(doozer, field)?.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        var source = bundle.Inside(bundle.Text(doozer, "srcPath") ?? "", "srcPath");
        var payload = ImagePath.Join(source, bundle.Inside(bundle.Text(doozer, "fileName") ?? "", "fileName"));
        var folder = bundle.Inside(
            bundle.Text(doozer, "destPath")
                ?? await baseView.LabelAsync(DestinationLabel, cancellation)
                ?? throw bundle.Bad($"has no doozer.destPath, and the base has no label {DestinationLabel}"),
            "destPath"
        );
        var (entrypoint, command) = (Words("entrypoint"), Words("cmdScript"));
        List<FileEntry> files = bundle.Tree.Follow(payload) switch
        {
            { Kind: EntryKind.File } file =>
            [
                file with
                {
                    Path = ImagePath.Join(
                        folder,
                        bundle.Inside(bundle.Text(doozer, "destFilename") ?? ImagePath.Name(payload), "destFilename")
                    ),
                    Mode = Modes.Executable,
                },
            ],
            { Kind: EntryKind.Directory } =>
            [
                .. bundle
                    .Files.Where(file => file.Path != source && ImagePath.IsWithin(file.Path, source))
                    .Select(file => (file with { Path = ImagePath.Below(file.Path, source) }).Under(folder))
                    .Select(file =>
                        entrypoint is null && command is [var program, ..] && file.Path == ImagePath.TryResolve(folder, program)
                            ? file with
                            {
                                Mode = Modes.Executable,
                            }
                            : file
                    ),
            ],
            _ => throw bundle.Bad($"names the payload '{payload[1..]}', which the deliverable does not hold"),
        };

        files.AddRange(files.Exists(file => ImagePath.IsWithin(file.Path, Bundle.LogsLink.Path)) ? [] : [Bundle.LogsLink]);
        return new(
            Bundle.AppFolder,
            [new("app", [.. files, .. Bundle.Folders])],
            new()
            {
                Entrypoint = entrypoint,
                Cmd = command,
                KeepsBaseCmd = true,
                Environment = [new("LANG", "en_US.UTF-8"), new("HOME", Bundle.Home)],
                Labels = bundle.Labels,
            }
        );
    }
}
