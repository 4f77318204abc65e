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
        foreach (var (buildpack, _, provides, _) in group)
        {
            var folder = workshop.LayersOf(buildpack);
            store.Restore(buildpack, folder, cancellation);
            var entries = pending.FindAll(entry => provides.Contains(entry.Text("name")));
            var plan = workshop.NewFile(
                Toml.Write(new JsonObject().With("entries", Json.Array(entries.Select(entry => entry.DeepClone()))))
            );
            var result = await workshop.RunAsync(
                buildpack,
                "build",
                [("CNB_LAYERS_DIR", folder), ("CNB_PLATFORM_DIR", workshop.PlatformFolder), ("CNB_BP_PLAN_PATH", plan)],
                showOutput: true,
                cancellation
            );
            if (result.ExitCode != 0)
            {
                throw new ContainerizeException(
                    Codes.BuildpackFailed,
                    $"The build of {buildpack} ended with exit code {result.ExitCode}: \"{Wording.Excerpt(workshop.Masked(result.Error.TrimEnd().Split('\n')[^1]))}\". "
                        + "Read its messages above, and check that this machine has the tools that it needs."
                );
            }

            var unmet = Toml.ReadIfPresent(Path.Combine(folder, "build.toml"))
                .Items("unmet")
                .Select(entry => entry.Text("name"))
                .ToHashSet();
            pending.RemoveAll(entry => entries.Contains(entry) && !unmet.Contains(entry.Text("name")));
            var layers = BuildpackLayer.In(folder, buildpack);
            layers.Where(layer => layer.IsForBuild).SelectMany(layer => layer.Environment("build")).ToList().ForEach(workshop.Apply);
            outputs.Add(new(buildpack, layers, Toml.ReadIfPresent(Path.Combine(folder, "launch.toml"))));
        }

        // Only now: a later buildpack may write into an earlier one's layer, and a failed build should not be remembered.
        foreach (var output in outputs)
        {
            await store.SaveAsync(output.Buildpack, workshop.LayersOf(output.Buildpack), output.Layers, cancellation);
        }

        return outputs;
    }
}
