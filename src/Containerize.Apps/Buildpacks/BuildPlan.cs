using System.Text.Json.Nodes;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>One thing that a buildpack offers to do: what it would provide, and what it would require.</summary>
internal sealed record Offer(Buildpack Buildpack, bool IsOptional, IReadOnlyList<string> Provides, IReadOnlyList<JsonObject> Requires)
{
    /// <summary>What detection wrote, and each of its <c>[[or]]</c> alternatives.</summary>
    public static List<Offer> In(JsonObject plan, Buildpack buildpack, bool isOptional) =>
        [
            .. plan.Items("or")
                .Prepend(plan)
                .Select(choice => new Offer(
                    buildpack,
                    isOptional,
                    [.. choice.Items("provides").Select(entry => entry.Text("name") ?? "")],
                    [.. choice.Items("requires").OfType<JsonObject>()]
                )),
        ];
}

/// <summary>Chooses among offers so that every requirement has a provider at or before it, and every provision a requirer at or after it.</summary>
internal static class BuildPlan
{
    private const int MostTrials = 100_000;

    /// <summary>The first combination that works, without the optional buildpacks that do not fit; null if none does.</summary>
    public static List<Offer>? Resolve(IReadOnlyList<List<Offer>> choices) =>
        choices
            .Aggregate<List<Offer>, IEnumerable<List<Offer>>>(
                [
                    [],
                ],
                (heads, offers) => heads.SelectMany(head => offers.Select(offer => head.Append(offer).ToList()))
            )
            .Take(MostTrials)
            .Select(Settle)
            .FirstOrDefault(group => group is [_, ..]);

    /// <summary>What a member lacks, or offers in vain; null if it fits.</summary>
    public static string? Misfit(IReadOnlyList<Offer> group, int index) =>
        group[index]
            .Requires.Select(entry => entry.Text("name"))
            .FirstOrDefault(name => !group.Take(index + 1).Any(offer => offer.Provides.Contains(name)))
            is { } missing
            ? $"requires '{missing}', which nothing before it provides"
        : group[index]
            .Provides.FirstOrDefault(name => !group.Skip(index).Any(offer => offer.Requires.Any(entry => entry.Text("name") == name)))
            is { } unused
            ? $"provides '{unused}', which nothing requires"
        : null;

    private static List<Offer>? Settle(List<Offer> group)
    {
        var misfits = group.Where((_, index) => Misfit(group, index) is not null).ToList();
        return misfits.Count == 0 ? group
            : misfits.All(offer => offer.IsOptional) ? Settle([.. group.Except(misfits)])
            : null;
    }
}
