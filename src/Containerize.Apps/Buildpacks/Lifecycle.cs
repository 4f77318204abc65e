using System.Text.Json.Nodes;
using Containerize.Apps.Settings;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>What one buildpack left.</summary>
/// <param name="Launch">Its launch.toml.</param>
internal sealed record BuildOutput(Buildpack Buildpack, IReadOnlyList<BuildpackLayer> Layers, JsonObject Launch);

/// <summary>Runs a group's builds in order, each with the plan entries that it provides and the layers of those before it.</summary>
internal sealed class Lifecycle(Workshop workshop, LayerStore store, IBuildLog log)
{
    public async Task<List<BuildOutput>> BuildAsync(List<Offer> group, CancellationToken cancellation)
    {
        log.Info($"Building with {Wording.List(group.Select(offer => $"{offer.Buildpack}"))}.");
        var pending = group.SelectMany(offer => offer.Requires).ToList();
        var outputs = new List<BuildOutput>();
        foreach (var offer in group)
        {
            outputs.Add(await BuildOneAsync(offer, pending, cancellation));
        }

        // Only now: a later buildpack may write into an earlier one's layer, and a failed build should not be remembered.
        foreach (var output in outputs)
        {
            await store.SaveAsync(output.Buildpack, workshop.LayersOf(output.Buildpack), output.Layers, cancellation);
        }

        return outputs;
    }

    /// <param name="pending">The plan's entries that nothing has met yet. Those that this buildpack meets are removed.</param>
    private async Task<BuildOutput> BuildOneAsync(Offer offer, List<JsonObject> pending, CancellationToken cancellation)
    {
        var buildpack = offer.Buildpack;
        var folder = workshop.LayersOf(buildpack);
        store.Restore(buildpack, folder, cancellation);
        var entries = pending.FindAll(entry => offer.Provides.Contains(entry.Text("name")));
        await RunAsync(buildpack, folder, entries, cancellation);

        var unmet = Toml.ReadIfPresent(Path.Combine(folder, "build.toml")).Items("unmet").Select(entry => entry.Text("name")).ToHashSet();
        pending.RemoveAll(entry => entries.Contains(entry) && !unmet.Contains(entry.Text("name")));

        var layers = BuildpackLayer.In(folder, buildpack);
        foreach (var change in layers.Where(layer => layer.IsForBuild).SelectMany(layer => layer.BuildEnvironment()))
        {
            workshop.Apply(change);
        }

        return new(buildpack, layers, Toml.ReadIfPresent(Path.Combine(folder, "launch.toml")));
    }

    private async Task RunAsync(Buildpack buildpack, string layersFolder, List<JsonObject> entries, CancellationToken cancellation)
    {
        var plan = new JsonObject().With("entries", Json.Array(entries.Select(entry => entry.DeepClone())));
        var planFile = workshop.NewFile(Toml.Write(plan));
        var result = await workshop.RunAsync(
            buildpack,
            "build",
            [("CNB_LAYERS_DIR", layersFolder), ("CNB_PLATFORM_DIR", workshop.PlatformFolder), ("CNB_BP_PLAN_PATH", planFile)],
            showOutput: true,
            cancellation
        );
        if (result.ExitCode != 0)
        {
            var lastLine = workshop.Masked(result.Error.TrimEnd().Split('\n')[^1]);
            throw new ContainerizeException(
                Codes.BuildpackFailed,
                $"The build of {buildpack} ended with exit code {result.ExitCode}: \"{Wording.Excerpt(lastLine)}\". "
                    + "Read its messages above, and check that this machine has the tools that it needs."
            );
        }
    }
}
