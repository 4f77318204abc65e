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

        var higher = existing
            .Select(tag => (Tag: tag, Number: VersionNumber.OfTag(tag)))
            .Where(other => other.Number is { } found && found.Metadata == number.Metadata && found.IsAbove(number))
            .OrderByDescending(other => (other.Number!.Major, other.Number.Minor, other.Number.Patch))
            .ToList();
        var suffix = number.Metadata is null ? "" : $"_{number.Metadata}";
        var moving = new List<string>();
        void Consider(ExtraTags kind, string tag, Func<VersionNumber, bool> shares)
        {
            var reason =
                !wanted.HasFlag(kind) ? null
                : kind == ExtraTags.Latest && number.Metadata is not null ? "a version with metadata never gets it"
                : higher.Find(other => shares(other.Number!)).Tag is { } rival ? $"the repository has the higher version {rival}"
                : holders.GetValueOrDefault(tag) is { } held && VersionNumber.OfRelease(held)?.IsAbove(number) == true
                    ? $"it points to the higher version {held}"
                : null;
            if (reason is not null)
            {
                withheld[tag] = reason;
            }
            else if (wanted.HasFlag(kind))
            {
                moving.Add(ImageReference.CheckTag(tag));
            }
        }

        Consider(ExtraTags.Minor, $"{number.Major}.{number.Minor}{suffix}", other =>
            (other.Major, other.Minor) == (number.Major, number.Minor)
        );
        Consider(ExtraTags.Major, $"{number.Major}{suffix}", other => other.Major == number.Major);
        Consider(ExtraTags.Latest, ImageReference.DefaultTag, _ => true);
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
}
