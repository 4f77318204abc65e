using Containerize.Apps.Settings;
using Containerize.Core.Oci;

namespace Containerize.Apps.Buildpacks;

/// <summary>Finds the first group of buildpacks that works. Each buildpack's detection runs once.</summary>
internal sealed class Detector(Builder builder, Workshop workshop, Platform platform)
{
    private const int Declined = 100,
        MostGroups = 10_000,
        MostNesting = 20;
    private readonly OrderedDictionary<Buildpack, (System.Text.Json.Nodes.JsonObject? Plan, string Verdict)> _results = [];

    public async Task<List<Offer>> DetectAsync(CancellationToken cancellation)
    {
        foreach (var group in builder.Order.SelectMany(members => Expand(members, 0)).Take(MostGroups))
        {
            var choices = new List<List<Offer>>();
            var passes = true;
            foreach (var (buildpack, isOptional) in group.DistinctBy(member => member.Buildpack.Id))
            {
                var result = _results.TryGetValue(buildpack, out var known)
                    ? known
                    : _results[buildpack] = await RunAsync(buildpack, cancellation);
                passes &= result.Plan is not null || isOptional;
                choices.AddRange(result.Plan is null ? [] : [Offer.In(result.Plan, buildpack, isOptional)]);
            }

            if (passes && BuildPlan.Resolve(choices) is { } resolved)
            {
                return resolved;
            }

            var firsts = choices.ConvertAll(offers => offers[0]);
            foreach (var (index, offer) in firsts.Index().Where(one => passes && BuildPlan.Misfit(firsts, one.Index) is not null))
            {
                _results[offer.Buildpack] = (_results[offer.Buildpack].Plan, $"passed, but {BuildPlan.Misfit(firsts, index)}");
            }
        }

        throw new ContainerizeException(
            Codes.NothingDetected,
            $"No group of buildpacks applies to this source. Check the folder, or pass other buildpacks.{string.Concat(_results.Select(result => $"\n  {result.Key}: {result.Value.Verdict}"))}"
        );
    }

    /// <summary>Replaces each composite buildpack by each of its groups in turn, depth first, and then by nothing if it is optional.</summary>
    private IEnumerable<List<(Buildpack Buildpack, bool IsOptional)>> Expand(List<GroupMember> members, int depth)
    {
        if (members is not [var first, .. var rest])
        {
            return
            [
                [],
            ];
        }

        var buildpack = builder.Find(first);
        var heads =
            buildpack.Order is not [_, ..] order
                ?
                [
                    [(buildpack, first.IsOptional)],
                ]
            : depth < MostNesting
                ? order
                    .SelectMany(group => Expand(group, depth + 1))
                    .Concat(
                        first.IsOptional
                            ?
                            [
                                [],
                            ]
                            : []
                    )
            : throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"The composite buildpack {buildpack} contains itself. Correct its order."
            );
        return heads.SelectMany(head => Expand(rest, depth).Select(tail => head.Concat(tail).ToList()));
    }

    private async Task<(System.Text.Json.Nodes.JsonObject? Plan, string Verdict)> RunAsync(
        Buildpack buildpack,
        CancellationToken cancellation
    )
    {
        if (!buildpack.Supports(platform))
        {
            return (null, $"has no target for {platform}");
        }

        var plan = workshop.NewFile("");
        var result = await workshop.RunAsync(
            buildpack,
            "detect",
            [("CNB_PLATFORM_DIR", workshop.PlatformFolder), ("CNB_BUILD_PLAN_PATH", plan)],
            showOutput: false,
            cancellation
        );
        var words = Wording.Excerpt(workshop.Masked(result.Output + result.Error)) is [_, ..] said ? $": {said}" : "";
        return result.ExitCode switch
        {
            0 => (Toml.ReadIfPresent(plan), "passed"),
            Declined => (null, $"declined{words}"),
            _ => (null, $"failed with exit code {result.ExitCode}{words}"),
        };
    }
}
