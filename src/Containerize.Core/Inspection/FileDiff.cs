using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Listing;

namespace Containerize.Core.Inspection;

/// <summary>Compares the files of the layers that two images do not share.</summary>
internal static class FileDiff
{
    public static List<Difference> Compare(IReadOnlyList<ListedEntry>[] first, IReadOnlyList<ListedEntry>[] second)
    {
        var (before, after) = (Flatten(first), Flatten(second));

        // A folder that only one side lists is there for the files in it, which are reported themselves.
        var parents = before.Keys.Concat(after.Keys).Select(ImagePath.Parent).ToHashSet();
        return
        [
            .. before.Keys.Union(after.Keys).Order(StringComparer.Ordinal)
                .Select(path => (Path: path, How: (before.GetValueOrDefault(path), after.GetValueOrDefault(path)) switch
                {
                    ({ } one, { } other) => string.Join(", ", Changes(one, other)),
                    _ when parents.Contains(path) => "",
                    (null, _) => IsWhiteout(path) ? "deleted by a layer" : "added",
                    _ => IsWhiteout(path) ? "no longer deleted" : "removed",
                }))
                .Where(file => file.How.Length > 0)
                .Select(file => new Difference("file", file.Path.Replace(ListedEntry.OpaqueMarker, "*", StringComparison.Ordinal).Replace("/.wh.", "/", StringComparison.Ordinal), file.How)),
        ];
    }

    private static bool IsWhiteout(string path) => ImagePath.Name(path).StartsWith(ListedEntry.WhiteoutPrefix, StringComparison.Ordinal);

    /// <summary>Whiteouts stay as entries, because what they delete may be in a layer that is not read.</summary>
    private static Dictionary<string, ListedEntry> Flatten(IReadOnlyList<ListedEntry>[] layers) => layers.SelectMany(layer => layer)
        .GroupBy(entry => entry.Path).ToDictionary(same => same.Key, same => same.Last());

    private static IEnumerable<string> Changes(ListedEntry one, ListedEntry other)
    {
        static string? Changed(string what, object? from, object? to) => Equals(from, to) ? null : $"{what} {from ?? "none"} -> {to ?? "none"}";
        static string Time(ListedEntry entry) => ConfigComposer.Timestamp(DateTimeOffset.FromUnixTimeSeconds(entry.Time));

        string?[] changes =
        [
            Changed("type", $"{one.Kind}".ToLowerInvariant(), $"{other.Kind}".ToLowerInvariant()),
            one.Content == other.Content ? null : $"content ({one.Size} -> {other.Size} bytes)",
            Changed("link", one.Link, other.Link),
            Changed("mode", Modes.ToOctal(one.Mode), Modes.ToOctal(other.Mode)),
            Changed("owner", one.Owner, other.Owner),
            Changed("time", Time(one), Time(other)),
        ];
        return changes.OfType<string>();
    }
}
