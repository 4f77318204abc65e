using Containerize.Apps.Settings;
using Containerize.Core.Oci;

namespace Containerize.Apps.Paketo;

/// <summary>The labels that <c>BP_OCI_*</c> and <c>BP_IMAGE_LABELS</c> ask for, less those that our own settings give.</summary>
internal static class ImageLabels
{
    private const string ListVariable = "BP_IMAGE_LABELS";

    private static readonly Standard[] Standards =
    [
        new("authors", Known.Authors),
        new("created", Known.Created),
        new("description", Known.Description),
        new("documentation", Known.DocumentationUrl),
        new("licenses", Known.LicenseExpression),
        new("ref.name", null),
        new("revision", Known.SourceRevision),
        new("source", Known.SourceUrl),
        new("title", Known.Title),
        new("url", Known.InformationUrl),
        new("vendor", Known.Vendor),
        new("version", Known.Version),
    ];

    public static bool IsVariable(string name) => name == ListVariable || Standards.Any(standard => standard.Variable == name);

    public static IEnumerable<SettingValue> From(IReadOnlyDictionary<string, string> variables, SettingValues settings)
    {
        var own = OwnLabels(settings);
        return Standards
            .Where(standard => variables.ContainsKey(standard.Variable))
            .Select(standard => KeyValuePair.Create(standard.Label, variables[standard.Variable]))
            .Concat(LabelList.Parse(variables.GetValueOrDefault(ListVariable, "")))
            .Where(label => !own.Contains(label.Key))
            .Select(label => SettingValue.Pair(Known.Label, label.Key, label.Value));
    }

    private static HashSet<string> OwnLabels(SettingValues settings)
    {
        var own = settings[Known.Label].Where(label => label["IsDefault"] is null).Select(label => label.Value).ToHashSet();

        // In a .NET project the labels are generated already, and those that only repeat a default of the SDK's say so.
        if (!settings.IsDotnetProject())
        {
            own.UnionWith(Standards.Where(one => one.Own is not null && settings[one.Own] is not null).Select(one => one.Label));
        }

        return own;
    }

    /// <param name="Own">Our setting for the same label.</param>
    private sealed record Standard(string Suffix, Property? Own)
    {
        public string Label => Annotations.Prefix + Suffix;

        public string Variable => $"BP_OCI_{Suffix.Replace('.', '_').ToUpperInvariant()}";
    }
}
