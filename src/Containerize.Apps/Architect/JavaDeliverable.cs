using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>Architect's Java zip. Its own bases start it from radish.json; on a plain JRE it gets scripts of ours.</summary>
/// <param name="artifact">The jar that is named after it is the application, and the others its dependencies.</param>
internal sealed class JavaDeliverable(Bundle bundle, string artifact, IBuildLog log) : IApp
{
    private static readonly string[] LibraryFolders = ["lib", "repo"];
    private static readonly string[] OlderStartScripts = ["bin/os-start.sh", "bin/os-start", "bin/start.sh", "bin/start"];
    private readonly JsonNode _java = bundle.Section("java");

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        // Architect requires this section, even where it is empty.
        bundle.Section("docker");
        var files = bundle.Files.Where(file => !ImagePath.IsWithin(file.Path, "/logs")).ToList();
        var config = new ConfigChanges { Labels = bundle.Labels };
        if (!await Bundle.IsArchitectBaseAsync(baseView, cancellation))
        {
            files = files.ConvertAll(ForPlainBase);
            var hasShell = await baseView.HasProgramAsync("/bin/sh", cancellation);
            if (hasShell)
            {
                files.AddRange(JavaScripts.Probes().Where(probe => bundle.Tree.Find(probe.Path) is null));
            }

            config = config with
            {
                Entrypoint = settings.HasOwnCommand() ? null : Command(files, hasShell, settings),
                WorkingDirectory = Bundle.AppFolder,
                Environment = [new("HOME", Bundle.Home), .. ProbeVariables()],
                AvoidsRoot = true,
            };
        }

        var layers = files.ToLookup(LayerOf, file => file.Under(Bundle.AppFolder));
        var descriptor = FileEntry.Generated($"{Bundle.Home}/radish.json", Descriptor(settings).ToBytes(indented: true));
        return new(
            Bundle.AppFolder,
            [
                new("dependencies", [.. layers["dependencies"]]),
                new("snapshot dependencies", [.. layers["snapshot"]]),
                new("app", [.. layers["app"], .. Bundle.Folders, Bundle.LogsLink, descriptor]),
            ],
            config
        );
    }

    private static FileEntry ForPlainBase(FileEntry file)
    {
        var isProbe = file is { Kind: EntryKind.File, Path: JavaScripts.LivenessPath or JavaScripts.ReadinessPath };
        return isProbe ? file with { Mode = Modes.Executable } : Bundle.ForEveryone(file);
    }

    private string LayerOf(FileEntry file)
    {
        var isLibrary = file.Kind == EntryKind.File && LibraryFolders.Any(folder => ImagePath.IsWithin(file.Path, $"/{folder}"));
        if (!isLibrary || Naming.SplitVersion(Path.GetFileNameWithoutExtension(file.Name)).Name == artifact)
        {
            return "app";
        }

        return file.Name.Contains("SNAPSHOT", StringComparison.Ordinal) ? "snapshot" : "dependencies";
    }

    /// <summary>Also adds to <paramref name="files"/>, or makes executable there, the script that it names.</summary>
    private List<string> Command(List<FileEntry> files, bool hasShell, SettingValues settings)
    {
        var main = MainClass(settings);
        if (bundle.Text(_java, "startScript") is { } script)
        {
            return [UseStartScript(script, files)];
        }

        if (main is null && Array.Find(OlderStartScripts, name => bundle.Tree.HasFile($"/{name}")) is { } olderScript)
        {
            return [UseStartScript(olderScript, files)];
        }

        List<string> fixedPart = ["java", "-cp", Classpath(settings), .. settings.Words(Known.JvmFlag)];
        List<string> expanded =
        [
            .. Words("jvmOpts"),
            main ?? throw bundle.Bad("has neither java.mainClass nor java.startScript, and there is no bin/start.sh"),
            .. Words("applicationArgs"),
        ];
        WarnOfUnexpandedVariables(expanded, hasShell);
        if (!hasShell)
        {
            return [.. fixedPart, .. expanded];
        }

        files.Add(JavaScripts.Start(fixedPart, expanded));
        return [Bundle.AppFolder + JavaScripts.StartPath];
    }

    /// <summary>Makes the script executable, and returns the word that starts it.</summary>
    private string UseStartScript(string script, List<FileEntry> files)
    {
        var resolved = bundle.Inside(script, "startScript");
        var path = script.StartsWith('/') ? resolved : Bundle.AppFolder + resolved;
        var index = files.FindIndex(file => Bundle.AppFolder + file.Path == path);
        if (index >= 0)
        {
            files[index] = files[index] with { Mode = Modes.Executable };
            return path;
        }

        // A bare name, or a path outside the application, may be the base's.
        if (!script.Contains('/') || !ImagePath.IsWithin(path, Bundle.AppFolder))
        {
            return script;
        }

        throw bundle.Bad($"names the startScript '{script}', which the deliverable does not hold");
    }

    private string? MainClass(SettingValues settings) => settings[Known.MainClass] ?? bundle.Text(_java, "mainClass");

    private string Classpath(SettingValues settings) =>
        string.Join(':', settings.Words(Known.Classpath).Concat(LibraryFolders.SelectMany(LibrariesIn)).DefaultIfEmpty("."));

    private IEnumerable<string> LibrariesIn(string folder) =>
        bundle
            .Tree.List($"/{folder}")
            .Where(file => file.Kind == EntryKind.File)
            .Select(file => Bundle.AppFolder + file.Path)
            .Order(StringComparer.Ordinal);

    private void WarnOfUnexpandedVariables(List<string> words, bool hasShell)
    {
        if (hasShell && words.Exists(word => word.Contains("${LOGBACK_FILE}", StringComparison.Ordinal)))
        {
            log.Warn(
                Codes.IgnoredSetting,
                "${LOGBACK_FILE} expands to nothing: only Architect's own bases set it. "
                    + "Set it with ContainerEnvironmentVariable, or remove it from jvmOpts."
            );
        }
        else if (!hasShell && words.Find(JavaScripts.HasVariable) is { } unexpanded)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"The base has no shell, so '{unexpanded}' is passed as it is, and JAVA_OPTIONS is not read. Use a base with /bin/sh."
            );
        }
    }

    private List<string> Words(string field) =>
        ShellWords.Split(bundle.Text(_java, field) ?? "", out _) ?? throw bundle.Bad($"has a quote in java.{field} that is not closed");

    private IEnumerable<EnvironmentChange> ProbeVariables()
    {
        var openShift = bundle.Metadata.Field("openshift");
        if ((bundle.Text(openShift, "readinessUrl") ?? bundle.Text(_java, "readinessUrl")) is { } url)
        {
            yield return new("READINESS_CHECK_URL", url);
        }

        if (bundle.Text(openShift, "readinessOnManagementPort") is { } flag && !flag.Equals("false", StringComparison.OrdinalIgnoreCase))
        {
            yield return new("READINESS_ON_MANAGEMENT_PORT", flag);
        }
    }

    private JsonObject Descriptor(SettingValues settings) =>
        new()
        {
            ["Type"] = "Java",
            ["Version"] = "1",
            ["Data"] = new JsonObject
            {
                ["Basedir"] = Bundle.AppFolder,
                ["PathsToClassLibraries"] = Json.Array(LibraryFolders),
                ["MainClass"] = MainClass(settings) ?? "",
                ["ApplicationArgs"] = bundle.Text(_java, "applicationArgs") ?? "",
                ["JavaOptions"] = bundle.Text(_java, "jvmOpts") ?? "",
                ["StartScript"] = bundle.Text(_java, "startScript") ?? "",
            },
        };
}
