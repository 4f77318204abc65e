namespace Containerize.Apps.Buildpacks;

/// <summary>Chooses offers so that every requirement has a provider at or before it, and every provision a requirer at or after.</summary>
internal static class BuildPlan
{
    private const int MostTrials = 100_000;

    /// <summary>The first combination that works, without the optional buildpacks that do not fit; null if none does.</summary>
    public static List<Offer>? Resolve(IReadOnlyList<List<Offer>> choices) =>
        Combinations(choices).Take(MostTrials).Select(Settle).FirstOrDefault(group => group is { Count: > 0 });

    /// <summary>What a member lacks, or offers in vain; null if it fits.</summary>
    public static string? Misfit(IReadOnlyList<Offer> group, int index)
    {
        bool IsProvided(string? name) => group.Take(index + 1).Any(offer => offer.Provides.Contains(name));
        bool IsRequired(string name) => group.Skip(index).Any(offer => offer.RequiredNames.Contains(name));

        if (group[index].RequiredNames.FirstOrDefault(name => !IsProvided(name)) is { } missing)
        {
            return $"requires '{missing}', which nothing before it provides";
        }

        var unused = group[index].Provides.FirstOrDefault(name => !IsRequired(name));
        return unused is null ? null : $"provides '{unused}', which nothing requires";
    }

    /// <summary>Every way to take one offer of each buildpack. Lazy, because their number grows exponentially.</summary>
    private static IEnumerable<List<Offer>> Combinations(IReadOnlyList<List<Offer>> choices)
    {
        IEnumerable<List<Offer>> combinations = [[]];
        foreach (var offers in choices)
        {
            combinations = combinations.SelectMany(head => offers.Select(offer => head.Append(offer).ToList()));
        }

        return combinations;
    }

    private static List<Offer>? Settle(List<Offer> group)
    {
        var misfits = group.Where((_, index) => Misfit(group, index) is not null).ToList();
        if (misfits.Count == 0)
        {
            return group;
        }

        return misfits.All(offer => offer.IsOptional) ? Settle([.. group.Except(misfits)]) : null;
    }
}
