using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Apps.Paketo;

/// <summary>Paketo's <c>BP_</c> and <c>BPE_</c> variables, as one more source of the ordinary settings. Ours win.</summary>
internal static class BuildVariables
{
    private static readonly string[] SecretWords = ["PASSWORD", "PASSWD", "SECRET", "TOKEN", "CREDENTIAL", "API_KEY", "APIKEY", "PRIVATE_KEY", "ACCESS_KEY"];

    private static readonly (string Variable, Property? Own)[] OciLabels =
    [
        ("AUTHORS", Known.Authors), ("CREATED", null), ("DESCRIPTION", Known.Description), ("DOCUMENTATION", Known.DocumentationUrl),
        ("LICENSES", Known.LicenseExpression), ("REF_NAME", null), ("REVISION", null), ("SOURCE", null), ("TITLE", Known.Title),
        ("URL", Known.InformationUrl), ("VENDOR", Known.Vendor), ("VERSION", Known.Version),
    ];

    public static Dictionary<string, string> Of(SettingValues settings) =>
        settings[Known.BuildVariable].GroupBy(item => item.Value).ToDictionary(same => same.Key, same => same.Last()["Value"] ?? "");

    /// <summary>From project.toml, then the environment, then the settings. All of them end up as ContainerBuildVariable items.</summary>
    public static SettingValues Apply(SettingValues settings, string projectFolder, Variables environment, IBuildLog log)
    {
        var project = new FolderReader(projectFolder);
        var descriptor = ProjectDescriptor.In(project);
        if (descriptor?.Unsupported.ToList() is [_, ..] unsupported)
        {
            log.Warn(Codes.IgnoredSetting, $"project.toml names a builder or buildpacks ({Wording.List(unsupported)}), which is not followed. Pass --builder or --buildpack.");
        }

        var ambient = environment.All.Where(variable => variable.Key.StartsWith("BP_", StringComparison.Ordinal) || variable.Key.StartsWith("BPE_", StringComparison.Ordinal));
        var versions = project.ReadText("/buildpack.yml") is { } legacy ? BuildpackYaml.Variables(legacy, Path.Combine(projectFolder, "buildpack.yml")) : [];
        settings = settings.WithDefaults(versions.Concat(descriptor?.Variables ?? []).Concat(ambient).Select(variable => SettingValue.Pair(Known.BuildVariable, variable.Key, variable.Value)));

        var variables = Of(settings);
        if (variables.Keys.FirstOrDefault(name => !Planning.RuntimeSettings.IsVariableName(name) || name.AsSpan().ContainsAny('/', '\\') || name is "." or "..") is { } bad)
        {
            throw new SettingValue(Known.BuildVariable, bad).Invalid("A variable's name has no '=', '/' or spaces.");
        }

        // Names only: a value may be a secret.
        if (variables.Count > 0)
        {
            log.Info($"Applying the build variables {Wording.List(variables.Keys.Order(StringComparer.Ordinal), most: 100)}.");
        }

        return variables.Count == 0 ? settings : settings.WithDefaults(Environment(variables, log)).With(Labels(variables, settings));
    }

    public static bool IsTrue(this IReadOnlyDictionary<string, string> variables, string name) => variables.GetValueOrDefault(name)?.Trim().ToLowerInvariant() is "true" or "1" or "yes";

    /// <summary>A default is applied before what is appended or prepended, and an override before both.</summary>
    private static IEnumerable<SettingValue> Environment(Dictionary<string, string> variables, IBuildLog log)
    {
        string[] actions = ["OVERRIDE", "DEFAULT", "PREPEND", "APPEND", "DELIM"];
        var changes = variables.Where(variable => variable.Key.StartsWith("BPE_", StringComparison.Ordinal) && variable.Key.Length > 4)
            .Select(variable => variable.Key[4..].Split('_', 2) is [var action, [_, ..] name] && actions.Contains(action)
                ? (Action: action, Name: name, variable.Value, variable.Key)
                : (Action: actions[0], Name: variable.Key[4..], variable.Value, variable.Key))
            .Where(change => change.Action != "DELIM")
            .OrderBy(change => Array.IndexOf(actions, change.Action)).ThenBy(change => change.Name, StringComparer.Ordinal).ThenBy(change => change.Key.Length);
        foreach (var (action, name, value, key) in changes)
        {
            if (SecretWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase)))
            {
                log.Warn(Codes.SecretInImage, $"{key} looks like a secret, and anyone who can pull the image can read it. Pass it when the container starts.");
            }

            yield return new(Known.EnvironmentVariable, name, new Dictionary<string, string>
            {
                ["Value"] = value,
                ["Action"] = action,
                ["Delimiter"] = variables.GetValueOrDefault($"BPE_DELIM_{name}", ""),
            });
        }
    }

    private static IEnumerable<SettingValue> Labels(Dictionary<string, string> variables, SettingValues settings)
    {
        // In a .NET project the labels are generated already, and those that only repeat a default of the SDK's say so.
        var own = settings[Known.Label].Where(label => label["IsDefault"] is null).Select(label => label.Value).ToHashSet();
        var standard = OciLabels
            .Where(label => variables.ContainsKey($"BP_OCI_{label.Variable}") && (label.Own is null || settings[Known.PublishFolder] is not null || settings[label.Own] is null))
            .Select(label => KeyValuePair.Create(Annotations.Prefix + label.Variable.ToLowerInvariant().Replace('_', '.'), variables[$"BP_OCI_{label.Variable}"]));
        return standard.Concat(LabelList.Parse(variables.GetValueOrDefault("BP_IMAGE_LABELS", "")))
            .Where(label => !own.Contains(label.Key)).Select(label => SettingValue.Pair(Known.Label, label.Key, label.Value));
    }
}
