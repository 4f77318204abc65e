namespace Containerize.Cli.Arguments;

internal static class Suggestion
{
    /// <summary>A sentence that names the nearest candidate, or nothing if none is near.</summary>
    public static string For(string typed, IEnumerable<string> candidates) =>
        Nearest(typed, candidates) is { } nearest ? $" Did you mean {nearest}?" : "";

    public static string? Nearest(string typed, IEnumerable<string> candidates) =>
        typed.Length > 100
            ? null
            : candidates
                .Select(name => (Name: name, Distance: Math.Min(Distance(typed, name), Distance($"Container{typed}", name))))
                .Where(candidate => candidate.Distance <= Math.Clamp(typed.Length / 4, 1, 3))
                .OrderBy(candidate => candidate.Distance)
                .Select(candidate => candidate.Name)
                .FirstOrDefault();

    /// <summary>Levenshtein's, without regard to letter case.</summary>
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from.ToUpperInvariant())
        {
            var diagonal = row[0]++;
            for (var at = 1; at <= to.Length; at++)
            {
                var replaced = diagonal + (letter == char.ToUpperInvariant(to[at - 1]) ? 0 : 1);
                (diagonal, row[at]) = (row[at], Math.Min(replaced, Math.Min(row[at], row[at - 1]) + 1));
            }
        }

        return row[^1];
    }
}
