using System.Text.Json.Nodes;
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
        var kinds = wanted is { } only ? [only] : Enum.GetValues<EngineKind>();
        foreach (var name in kinds.Select(kind => kind.ToString().ToLowerInvariant()))
        {
            if (ExternalProgram.Find(name, environment) is not { } command)
            {
                reasons.Add($"'{name}' is not on the PATH");
                continue;
            }

            var answer = await AskAsync(command, cancellation);
            var info = Json.TryParse(answer.Output);
            if (Recognize(command, info) is { } engine)
            {
                return engine;
            }

            reasons.Add(WhyUnusable(name, info, answer));
        }

        throw new ContainerizeException(
            Codes.EngineUnavailable,
            $"No local container engine answers: {string.Join("; ", reasons)}. "
                + "Start one, or do without: set ContainerRegistry to push, or use -t:BuildTar."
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

    /// <summary>Null unless the answer to <c>info</c> is that of an engine for Linux containers.</summary>
    private static LocalEngine? Recognize(ExternalProgram command, JsonNode? info)
    {
        if (info.Field("host") is { } podman)
        {
            return new(command, EngineKind.Podman, Platform.Linux(podman.Text("arch") ?? ""), skipsKnownLayers: false);
        }

        if (info.Text("OSType") != "linux")
        {
            return null;
        }

        var driver = info.Field("DriverStatus")?.ToText() ?? "";
        var usesContainerd = driver.Contains("io.containerd.snapshotter", StringComparison.Ordinal);
        return new(command, EngineKind.Docker, Platform.Linux(info.Text("Architecture") ?? ""), skipsKnownLayers: !usesContainerd);
    }

    private static string WhyUnusable(string name, JsonNode? info, ProgramResult answer)
    {
        if (info.Text("OSType") == "windows")
        {
            return $"'{name}' runs Windows containers; switch it to Linux containers";
        }

        var complaint = info.Texts("ServerErrors") is [var first, ..] ? Wording.Excerpt(first) : answer.Complaint;
        return $"'{name} info' says \"{complaint}\"";
    }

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
