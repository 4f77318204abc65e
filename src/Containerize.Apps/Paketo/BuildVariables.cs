using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;

namespace Containerize.Apps.Paketo;

/// <summary>Paketo's <c>BP_</c> and <c>BPE_</c> variables, as one more source of the ordinary settings. Ours win.</summary>
internal static class BuildVariables
{
    public const string LogLevel = "BP_LOG_LEVEL";
    public const string EmbedCertificates = "BP_EMBED_CERTS";
    public const string RuntimeCertificates = "BP_ENABLE_RUNTIME_CERT_BINDING";
    private const int MostListed = 100;

    private static readonly string[] OwnNames =
    [
        LogLevel,
        EmbedCertificates,
        RuntimeCertificates,
        Procfile.DefaultVariable,
        Procfile.DirectVariable,
        "BP_JVM_VERSION",
        "BP_NODE_VERSION",
    ];

    public static Dictionary<string, string> Of(SettingValues settings) => SettingValue.LastValues(settings[Known.BuildVariable]);

    /// <summary>From buildpack.yml, project.toml, the environment and the settings; the later wins. All become items.</summary>
    public static SettingValues Apply(SettingValues settings, string projectFolder, Variables environment, IBuildLog log)
    {
        var project = new FolderReader(projectFolder);
        var descriptor = ProjectDescriptor.In(project);
        var runsBuildpacks = settings.RunsBuildpacks();
        if (!runsBuildpacks && descriptor?.Unsupported is [_, ..] unsupported)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"project.toml names a builder or buildpacks ({Wording.List(unsupported)}), which is not followed. "
                    + "Pass --builder or --buildpack to build from source."
            );
        }

        // buildpack.yml has nothing for a .NET project, so a broken one must not stop it.
        var legacy = settings.IsDotnetProject() ? null : project.ReadText($"/{BuildpackYaml.FileName}");
        var fromLegacy = legacy is null ? [] : BuildpackYaml.Variables(legacy, Path.Combine(projectFolder, BuildpackYaml.FileName));
        var found = fromLegacy
            .Concat(descriptor?.Variables() ?? [])
            .Concat(environment.All.Where(variable => HasPrefix(variable.Key, "BP_") || HasPrefix(variable.Key, LaunchVariables.Prefix)));
        settings = settings.WithDefaults(found.Select(variable => SettingValue.Pair(Known.BuildVariable, variable.Key, variable.Value)));

        var variables = Of(settings);
        if (variables.Keys.FirstOrDefault(name => !IsName(name)) is { } bad)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting,
                $"The build variable '{Wording.Excerpt(bad)}' has '=', '/' or a space in its name. "
                    + "Correct it in project.toml, the environment, --build-env or ContainerBuildVariable."
            );
        }

        Report(variables.Keys, runsBuildpacks, log);
        return variables.Count == 0
            ? settings
            : settings.WithDefaults(LaunchVariables.From(variables, log)).With(ImageLabels.From(variables, settings));
    }

    public static bool IsTrue(this IReadOnlyDictionary<string, string> variables, string name) =>
        variables.GetValueOrDefault(name)?.Trim().ToLowerInvariant() is "true" or "t" or "1" or "yes";

    private static bool HasPrefix(string name, string prefix) => name.StartsWith(prefix, StringComparison.Ordinal);

    /// <summary>Buildpacks get each variable as a file of that name.</summary>
    private static bool IsName(string name) =>
        RuntimeSettings.IsVariableName(name) && !name.AsSpan().ContainsAny('/', '\\') && name is not ("." or "..");

    private static bool IsOurs(string name) =>
        OwnNames.Contains(name)
        || ImageLabels.IsVariable(name)
        || HasPrefix(name, LaunchVariables.Prefix)
        || HasPrefix(name, "BP_DEPENDENCY_MIRROR");

    /// <summary>Names only: a value may be a secret.</summary>
    private static void Report(IEnumerable<string> names, bool runsBuildpacks, IBuildLog log)
    {
        var applied = names.Order(StringComparer.Ordinal).ToLookup(name => runsBuildpacks || IsOurs(name));
        if (applied.Contains(true))
        {
            log.Info($"Applying the build variables {Wording.List(applied[true], MostListed)}.");
        }

        if (applied.Contains(false))
        {
            log.Info($"These build variables have no effect, because no buildpack runs: {Wording.List(applied[false], MostListed)}.");
        }
    }
}
