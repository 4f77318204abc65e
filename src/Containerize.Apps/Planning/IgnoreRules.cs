using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Planning;

/// <summary>What stays out of an image: what <c>.dockerignore</c> says, and the files that usually hold secrets.</summary>
internal sealed class IgnoreRules
{
    private const int MaxRules = 2000;

    private static readonly string[] SecretNames =
    [
        ".env",
        ".envrc",
        ".npmrc",
        ".yarnrc",
        ".yarnrc.yml",
        ".netrc",
        ".pypirc",
        ".git",
        ".git-credentials",
        ".ssh",
        ".aws",
    ];

    private readonly List<Rule> _rules;
    private readonly List<Rule> _descriptorRules = [];
    private readonly string _folder;
    private readonly bool _hidesSecrets;
    private readonly SortedSet<string> _secrets = new(StringComparer.Ordinal);

    /// <param name="folder">Where the ignore file is looked for, and what its patterns start at.</param>
    public IgnoreRules(FileTree tree, string folder)
        : this(tree, folder, IgnoreFile(tree, folder), hidesSecrets: true)
    {
        // Kept apart, so that an exception in one file cannot bring back what the other leaves out.
        _descriptorRules = Parse(tree, DescriptorLines(tree, folder));
    }

    private IgnoreRules(FileTree tree, string folder, List<string> lines, bool hidesSecrets)
    {
        _folder = folder;
        _hidesSecrets = hidesSecrets;
        _rules = Parse(tree, lines);
    }

    private IEnumerable<Rule> AllRules => _rules.Concat(_descriptorRules);

    private static List<Rule> Parse(FileTree tree, List<string> lines)
    {
        if (lines.Count > MaxRules)
        {
            throw TooMany(tree);
        }

        var rules = new List<Rule>();
        foreach (var line in lines)
        {
            // A pattern that is too long goes to Glob as it is, to be refused before it is taken apart.
            var written = line.TrimStart('!').Trim();
            var pattern = written.Length > Glob.MaxLength ? written : ImagePath.TryResolve(ImagePath.Root, written);
            if (pattern is not (null or ImagePath.Root))
            {
                rules.Add(new(new(pattern), Keeps: line[0] == '!', NamesFiles: ImagePath.Name(pattern) is not ("*" or "**")));
            }
        }

        return rules;
    }

    /// <summary>What buildpacks get to see: what project.toml allows, with the secrets that a build may need.</summary>
    public static IgnoreRules ForSource(FileTree tree) =>
        new(tree, ImagePath.Root, DescriptorLines(tree, ImagePath.Root), hidesSecrets: false);

    /// <summary>For what buildpacks leave. Only the ignore file's exceptions count, since its patterns name what they build.</summary>
    public static IgnoreRules ForSecrets(FileTree tree) =>
        new(tree, ImagePath.Root, [.. IgnoreFile(tree, ImagePath.Root).Where(line => line[0] == '!')], hidesSecrets: true);

    /// <summary>As in Docker the last rule that matches decides. A secret is let in by a rule that names it, not by its folder's.</summary>
    public bool Includes(FileEntry entry)
    {
        var path = ImagePath.IsWithin(entry.Path, _folder) ? ImagePath.Below(entry.Path, _folder) : null;
        if (IsSecret(entry.Name) && !IsKeptByName(path))
        {
            _secrets.Add((path ?? entry.Path)[1..]);
            return false;
        }

        bool Allows(List<Rule> rules) => path is null || rules.FindLast(rule => rule.Glob.Covers(path))?.Keeps != false;
        return Allows(_rules) && Allows(_descriptorRules);
    }

    public List<FileEntry> Read(FileTree tree, string folder, Func<FileEntry, bool>? include = null)
    {
        // An exception can bring back something below an ignored folder, so with one every folder is entered.
        var entersAll = AllRules.Any(rule => rule.Keeps);
        var entries = tree.Read(folder, entry =>
            include?.Invoke(entry) != false
            && (Includes(entry) || (entersAll && entry.Kind == EntryKind.Directory && !IsSecret(entry.Name)))
        );
        return entersAll ? entries.FindAll(Includes) : entries;
    }

    public void ReportSecrets(IBuildLog log)
    {
        if (_secrets.Count > 0)
        {
            log.Info(
                $"Left out, because such files often hold secrets: {Wording.List(_secrets)}. "
                    + $"To include one, add a line such as '!{_secrets.Min}' to .containerignore."
            );
        }
    }

    private static ContainerizeException TooMany(FileTree tree) =>
        new(Codes.TooLarge, $"The ignore file of '{tree}' has more than {MaxRules} patterns. Use fewer, with wildcards.");

    private static List<string> IgnoreFile(FileTree tree, string folder)
    {
        var text = tree.ReadText(ImagePath.Join(folder, ".containerignore")) ?? tree.ReadText(ImagePath.Join(folder, ".dockerignore"));
        var patterns = UserText.Lines(text ?? "").Select(line => line.Trim()).Where(line => line is [not '#', ..]);
        var found = patterns.Take(MaxRules + 1).ToList();
        return found.Count <= MaxRules ? found : throw TooMany(tree);
    }

    private static List<string> DescriptorLines(FileTree tree, string folder) =>
        [.. ProjectDescriptor.In(tree, folder)?.IgnoreLines() ?? []];

    private bool IsKeptByName(string? path) =>
        path is not null && AllRules.Any(rule => rule is { Keeps: true, NamesFiles: true } && rule.Glob.Matches(path));

    private bool IsSecret(string name) =>
        _hidesSecrets
        && (
            SecretNames.Contains(name, StringComparer.OrdinalIgnoreCase)
            || name.StartsWith(".env.", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith(".env", StringComparison.OrdinalIgnoreCase)
        )
        && Path.GetExtension(name) is not (".example" or ".sample" or ".template");

    private sealed record Rule(Glob Glob, bool Keeps, bool NamesFiles);
}
