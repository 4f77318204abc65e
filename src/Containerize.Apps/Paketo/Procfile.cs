using System.Text.RegularExpressions;
using Containerize.Apps.Bindings;
using Containerize.Apps.Processes;
using Containerize.Core.Files;

namespace Containerize.Apps.Paketo;

internal static partial class Procfile
{
    /// <summary>From BP_PROCFILE_DEFAULT_PROCESS, then the file, then a binding; the later wins.</summary>
    public static List<ProcessType> Find(FileTree project, IEnumerable<Binding> bindings, IReadOnlyDictionary<string, string> variables)
    {
        var file = project.List(ImagePath.Root).Where(entry => entry.Name.Equals("Procfile", StringComparison.OrdinalIgnoreCase)).MinBy(entry => entry.Name, StringComparer.Ordinal);
        string?[] texts =
        [
            variables.GetValueOrDefault("BP_PROCFILE_DEFAULT_PROCESS") is { } web ? $"web: {web}" : null,
            file is null ? null : project.ReadText(file.Path),
            .. bindings.Where(binding => binding.Is("Procfile")).Select(binding => binding.Value("Procfile")),
        ];
        return Parse(string.Join('\n', texts));
    }

    /// <summary>Lines of another shape are comments, and of two with one type the last wins.</summary>
    public static List<ProcessType> Parse(string text) =>
    [
        .. text.Split('\n').Select(line => Line().Match(line.Trim())).Where(match => match.Success)
            .GroupBy(match => match.Groups[1].Value, (type, same) => new ProcessType(type) { ShellLine = same.Last().Groups[2].Value }),
    ];

    [GeneratedRegex(@"\A([A-Za-z0-9_][A-Za-z0-9_-]{0,99})\s*:\s*([^\s\0][^\0]*)\z")]
    private static partial Regex Line();
}
