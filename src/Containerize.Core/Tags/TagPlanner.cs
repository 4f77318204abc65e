using Containerize.Core.Oci;

namespace Containerize.Core.Tags;

/// <summary>The tags that a release may be given besides its composite one.</summary>
[Flags]
internal enum ExtraTags
{
    None = 0,
    Major = 1,
    Minor = 2,
    Patch = 4,
    Latest = 8,
    All = Major | Minor | Patch | Latest,
}

/// <param name="Fixed">Those that name exactly this version.</param>
/// <param name="Moving">Those that pass from one release to the next.</param>
/// <param name="Withheld">The reason, by tag.</param>
internal sealed record TagPlan(IReadOnlyList<string> Fixed, IReadOnlyList<string> Moving, IReadOnlyDictionary<string, string> Withheld)
{
    /// <summary>The moving tags go last, so that a refused fixed tag leaves them where they were.</summary>
    public IReadOnlyList<string> Tags => [.. Fixed.Concat(Moving).Distinct()];
}

/// <summary>Which tags a version gets, so that none ever moves back to an older release. A pure function.</summary>
internal static class TagPlanner
{
    /// <param name="existing">Every tag of the repository.</param>
    /// <param name="holders">The versions that the images under the moving tags say they are.</param>
    public static TagPlan Plan(string version, ExtraTags wanted, IEnumerable<string> existing, IReadOnlyDictionary<string, string> holders)
    {
        var withheld = new OrderedDictionary<string, string>();
        if (VersionNumber.OfRelease(version) is not { } number)
        {
            return new(IsSnapshot(version) ? [AsTag(version)] : [], [], withheld);
        }

        var higher = HigherVersions(number, existing);
        string? WhyWithheld(ExtraTags kind, string tag)
        {
            if (kind == ExtraTags.Latest && number.Metadata is not null)
            {
                return "a version with metadata never gets it";
            }

            if (higher.Find(other => Compete(kind, number, other.Number)).Tag is { } rival)
            {
                return $"the repository has the higher version {rival}";
            }

            var held = holders.GetValueOrDefault(tag, "");
            return VersionNumber.OfRelease(held)?.IsAbove(number) == true ? $"it points to the higher version {held}" : null;
        }

        var moving = new List<string>();
        foreach (var (kind, tag) in MovingTags(number).Where(candidate => wanted.HasFlag(candidate.Kind)))
        {
            if (WhyWithheld(kind, tag) is { } reason)
            {
                withheld[tag] = reason;
            }
            else
            {
                moving.Add(ImageReference.CheckTag(tag));
            }
        }

        return new(wanted.HasFlag(ExtraTags.Patch) ? [AsTag(version)] : [], moving, withheld);
    }

    public static bool IsSnapshot(string version) => version.Contains("SNAPSHOT", StringComparison.Ordinal);

    public static string AsTag(string version) => ImageReference.CheckTag(version.Replace('+', '_'));

    /// <summary>Looks for each word anywhere, so that any separator works and "none" selects nothing.</summary>
    public static ExtraTags ParseSelection(string text) =>
        Kinds
            .Where(kind => text.Contains(kind.ToString(), StringComparison.OrdinalIgnoreCase))
            .Aggregate(ExtraTags.None, (all, kind) => all | kind);

    public static string Format(ExtraTags selection) => string.Join(',', Kinds.Where(kind => selection.HasFlag(kind))).ToLowerInvariant();

    private static ExtraTags[] Kinds => [ExtraTags.Major, ExtraTags.Minor, ExtraTags.Patch, ExtraTags.Latest];

    private static (ExtraTags Kind, string Tag)[] MovingTags(VersionNumber number)
    {
        var suffix = number.Metadata is null ? "" : $"_{number.Metadata}";
        return
        [
            (ExtraTags.Minor, $"{number.Major}.{number.Minor}{suffix}"),
            (ExtraTags.Major, $"{number.Major}{suffix}"),
            (ExtraTags.Latest, ImageReference.DefaultTag),
        ];
    }

    /// <summary>The highest first. Versions with other metadata have tags of their own, and do not count.</summary>
    private static List<(string Tag, VersionNumber Number)> HigherVersions(VersionNumber number, IEnumerable<string> tags)
    {
        var higher = new List<(string Tag, VersionNumber Number)>();
        foreach (var tag in tags)
        {
            if (VersionNumber.OfTag(tag) is { } other && other.Metadata == number.Metadata && other.IsAbove(number))
            {
                higher.Add((tag, other));
            }
        }

        return [.. higher.OrderByDescending(other => (other.Number.Major, other.Number.Minor, other.Number.Patch))];
    }

    /// <summary>Whether two versions would get the same moving tag of this kind.</summary>
    private static bool Compete(ExtraTags kind, VersionNumber one, VersionNumber other) =>
        kind switch
        {
            ExtraTags.Minor => one.Major == other.Major && one.Minor == other.Minor,
            ExtraTags.Major => one.Major == other.Major,
            _ => true,
        };
}
