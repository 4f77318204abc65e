using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Engine;

internal enum EngineKind
{
    Docker,
    Podman,
}

/// <summary>The local Docker or Podman, through its command, which knows the user's contexts, sockets and certificates.</summary>
internal sealed class LocalEngine(ExternalProgram command, EngineKind kind, Platform platform, bool skipsKnownLayers)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>What really answered: <c>docker</c> may be a script that runs Podman.</summary>
    public EngineKind Kind => kind;

    public Platform Platform => platform;

    /// <summary>Docker's classic store never opens a layer that it has. Podman and the containerd store need every blob.</summary>
    public bool SkipsKnownLayers => skipsKnownLayers;

    public static async Task<LocalEngine> FindAsync(EngineKind? wanted, Variables environment, CancellationToken cancellation)
    {
        var reasons = new List<string>();
        foreach (
            var name in (wanted is { } only ? [only] : Enum.GetValues<EngineKind>()).Select(kind => kind.ToString().ToLowerInvariant())
        )
        {
            if (ExternalProgram.Find(name, environment) is not { } command)
            {
                reasons.Add($"'{name}' is not on the PATH");
                continue;
            }

            var answer = await AskAsync(command, cancellation);
            var info = Json.TryParse(answer.Output);
            if (info.Field("host") is { } podman)
            {
                return new(command, EngineKind.Podman, Platform.Linux(podman.Text("arch") ?? ""), skipsKnownLayers: false);
            }

            if (info.Text("OSType") == "linux")
            {
                var usesContainerd =
                    info.Field("DriverStatus")?.ToText().Contains("io.containerd.snapshotter", StringComparison.Ordinal) == true;
                return new(command, EngineKind.Docker, Platform.Linux(info.Text("Architecture") ?? ""), !usesContainerd);
            }

            reasons.Add(
                info.Text("OSType") == "windows"
                    ? $"'{name}' runs Windows containers; switch it to Linux containers"
                    : $"'{name} info' says \"{(info.Texts("ServerErrors") is [var first, ..] ? Wording.Excerpt(first) : answer.Complaint)}\""
            );
        }

        throw new ContainerizeException(
            Codes.EngineUnavailable,
            $"No local container engine answers: {string.Join("; ", reasons)}. Start one, or do without: set ContainerRegistry to push, or use -t:BuildTar."
        );
    }

    /// <summary>The ID and the diff IDs of an image; null if the engine does not have it.</summary>
    public async Task<(string Id, IReadOnlyList<string> DiffIds)?> InspectAsync(string name, CancellationToken cancellation)
    {
        var answer = await command.RunAsync(["image", "inspect", "--format", "{{json .}}", "--", name], cancellation);
        return Json.TryParse(answer.Output) is { } image && image.Text("Id") is { } id
            ? (id, image.Field("RootFS").Texts("Layers") ?? [])
            : null;
    }

    public async Task LoadAsync(Func<Stream, CancellationToken, Task> writeArchive, CancellationToken cancellation) =>
        Check("load", await (command with { Input = writeArchive }).RunAsync(["load"], cancellation));

    public async Task SaveAsync(string id, Stream archive, CancellationToken cancellation) =>
        Check("save", await (command with { OutputTo = archive }).RunAsync(["save", id], cancellation));

    private void Check(string verb, ProgramResult result)
    {
        if (result.ExitCode != 0)
        {
            throw new ContainerizeException(
                Codes.EngineFailed,
                $"{Kind} could not {verb} the image: \"{result.Complaint}\". Check the engine's log and its free space."
            );
        }
    }

    private static async Task<ProgramResult> AskAsync(ExternalProgram command, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            return await command.RunAsync(["info", "--format", "{{json .}}"], limit.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new(1, "", $"nothing within {Patience.TotalSeconds} seconds");
        }
    }
}
