using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>Excludes files, moves some into layers of their own, and adds the extra ones.</summary>
internal static class LayerSettings
{
    /// <summary>New layers go below the app kind's last one, which is what changes most.</summary>
    public static List<LayerPlan> Apply(ImagePlan plan, IReadOnlyList<FileEntry> extra, SettingValues settings, IBuildLog log)
    {
        var excluded = Patterns(settings.List(Known.Exclude), plan.AppFolder);
        var own = settings[Known.Layer]
            .GroupBy(item => item.Value)
            .Select(items => new OwnLayer(items.Key, Patterns(items.SelectMany(FilesOf), plan.AppFolder), []))
            .ToList();

        // Excluding what an app kind brings makes room for a ContainerFile at the same path, so a file named outright stays.
        List<FileEntry> Remaining(IReadOnlyList<FileEntry> entries, bool isExtra)
        {
            var remaining = new List<FileEntry>(entries.Count);
            foreach (var entry in StaticWebFiles.WithContentTimes(entries))
            {
                if (excluded.Any(pattern => pattern.Glob.Covers(entry.Path) && !(isExtra && pattern.IsLiteral)))
                {
                    continue;
                }

                var claimant = own.Find(layer => layer.Patterns.Any(pattern => pattern.Glob.Covers(entry.Path)));
                (claimant?.Entries ?? remaining).Add(entry);
            }

            return remaining;
        }

        List<LayerPlan> layers = [.. plan.Layers.Select(layer => layer with { Entries = Remaining(layer.Entries, isExtra: false) })];
        var extraLayer = new LayerPlan("extra files", Remaining(extra, isExtra: true));
        foreach (var unused in own.Where(layer => layer.Entries.Count == 0))
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"ContainerLayer '{unused.Name}' matches no file. Its patterns start at {plan.AppFolder}, unless they start with '/'."
            );
        }

        layers.InsertRange(Math.Max(layers.Count - 1, 0), [.. own.Select(layer => new LayerPlan(layer.Name, layer.Entries)), extraLayer]);
        return layers;
    }

    private static string[] FilesOf(SettingValue layer) =>
        layer["Files"]?.Split(';') ?? throw layer.Invalid("Files", "Give the patterns of its files.");

    private static List<Pattern> Patterns(IEnumerable<string> texts, string appFolder) =>
        texts
            .Select(text => text.Trim().Replace('\\', '/'))
            .Where(text => text.Length > 0)
            .Select(text => ParsePattern(text, appFolder))
            .ToList();

    /// <summary>Letter case is ignored, as in MSBuild's own wildcards.</summary>
    private static Pattern ParsePattern(string text, string appFolder)
    {
        var anchored = text.StartsWith("**", StringComparison.Ordinal) ? text : ImagePath.Resolve(Glob.Escape(appFolder), text);
        return new(new Glob(anchored, ignoreCase: true), IsLiteral: !Glob.HasWildcard(text));
    }

    private sealed record Pattern(Glob Glob, bool IsLiteral);

    private sealed record OwnLayer(string Name, List<Pattern> Patterns, List<FileEntry> Entries);
}
