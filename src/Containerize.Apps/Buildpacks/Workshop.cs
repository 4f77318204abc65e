using Containerize.Apps.Bindings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>The folders and the environment in which buildpacks run. It keeps our secrets from them, but it is no sandbox.</summary>
internal sealed class Workshop
{
    private static readonly string[] SearchPaths = ["PATH", "LD_LIBRARY_PATH", "LIBRARY_PATH", "CPATH", "PKG_CONFIG_PATH"];
    private static readonly string[] Allowed =
    [
        .. SearchPaths,
        "HOSTNAME",
        "JAVA_HOME",
        "HTTP_PROXY",
        "HTTPS_PROXY",
        "NO_PROXY",
        "http_proxy",
        "https_proxy",
        "no_proxy",
    ];
    private readonly Dictionary<string, string> _environment;
    private readonly IReadOnlyDictionary<string, string> _userVariables;
    private readonly List<string> _secrets;
    private readonly IBuildLog _log;

    public Workshop(
        string root,
        Builder builder,
        Platform platform,
        IReadOnlyDictionary<string, string> userVariables,
        IReadOnlyList<Binding> bindings,
        Variables host,
        IBuildLog log
    )
    {
        (Root, _userVariables, _log) = (root, userVariables, log);
        string Folder(string name) => Directory.CreateDirectory(Path.Combine(root, name)).FullName;

        _environment = host
            .All.Where(variable => Allowed.Contains(variable.Key))
            .Concat(builder.Variables)
            .GroupBy(variable => variable.Key)
            .ToDictionary(same => same.Key, same => same.Last().Value);
        (_environment["HOME"], _environment["TMPDIR"], _environment["LANG"]) = (Folder("home"), Folder("tmp"), "C.UTF-8");
        (_environment["CNB_PLATFORM_DIR"], _environment["SERVICE_BINDING_ROOT"]) = (Folder("platform"), Folder("platform/bindings"));
        (_environment["CNB_STACK_ID"], _environment["CNB_EXEC_ENV"]) = (builder.StackId, "production");
        (_environment["CNB_TARGET_OS"], _environment["CNB_TARGET_ARCH"], _environment["CNB_TARGET_ARCH_VARIANT"]) = (
            platform.Os,
            platform.Architecture,
            platform.Variant ?? ""
        );

        // Whatever their layout was, buildpacks see the bindings in the current one.
        DiskCopy.Write(
            [
                FileEntry.Directory("/env"),
                .. userVariables.Select(variable => FileEntry.Generated($"/env/{variable.Key}", variable.Value)),
                .. bindings.SelectMany(binding =>
                    binding
                        .Entries.Select(entry => FileEntry.File($"/{entry.Key}", new DiskContent(entry.Value), 0))
                        .Append(FileEntry.Generated("/type", binding.Type))
                        .Concat(binding.Provider is null ? [] : [FileEntry.Generated("/provider", binding.Provider)])
                        .Select(file => file.Under($"/bindings/{binding.Name}"))
                ),
            ],
            PlatformFolder,
            CancellationToken.None
        );
        _secrets =
        [
            .. bindings
                .Where(binding => !binding.Is(Binding.Certificates))
                .SelectMany(binding => binding.Entries.Values)
                .SelectMany(file =>
                    System
                        .Text.Encoding.UTF8.GetString(UserText.ReadFileBytes(file))
                        .Split(['\n', '<', '>'], StringSplitOptions.TrimEntries)
                )
                .Where(secret => secret.Length >= 6)
                .OrderByDescending(secret => secret.Length),
        ];
    }

    public string Root { get; }

    public string App => Path.Combine(Root, "workspace");

    public string PlatformFolder => Path.Combine(Root, "platform");

    public string LayersOf(Buildpack buildpack) => Directory.CreateDirectory(Path.Combine(Root, "layers", buildpack.LayersName)).FullName;

    public string NewFile(string content)
    {
        var path = Path.Combine(Root, "tmp", $"{Path.GetRandomFileName()}.toml");
        File.WriteAllText(path, content);
        return path;
    }

    /// <summary>What an earlier buildpack's layer changes for the later ones.</summary>
    public void Apply(EnvironmentChange change) => _environment[change.Name] = change.ApplyTo(_environment.GetValueOrDefault(change.Name));

    /// <summary>Passes the paths both as arguments and as variables, because the API moved from one to the other.</summary>
    public Task<ProgramResult> RunAsync(
        Buildpack buildpack,
        string program,
        (string Variable, string Path)[] paths,
        bool showOutput,
        CancellationToken cancellation
    )
    {
        var environment = new Dictionary<string, string>(_environment);
        foreach (var (name, value) in _userVariables.Where(_ => !buildpack.ClearsEnvironment))
        {
            environment[name] = SearchPaths.Contains(name) && environment.TryGetValue(name, out var rest) ? $"{value}:{rest}" : value;
        }

        Array.ForEach([.. paths, ("CNB_BUILDPACK_DIR", buildpack.Folder)], path => environment[path.Item1] = path.Item2);
        var tool = new ExternalProgram(BuildpackProgram.Locate(buildpack, program), new(environment))
        {
            WorkingDirectory = App,
            OnLine = line => (showOutput ? (Action<string>)_log.Info : _log.Detail)($"[{buildpack.Id}] {Masked(line)}"),
        };
        return tool.RunAsync(paths.Select(path => path.Path), cancellation);
    }

    /// <summary>A buildpack may print a binding's value; our log must not.</summary>
    public string Masked(string text) =>
        _secrets.Aggregate(text, (masked, secret) => masked.Replace(secret, "***", StringComparison.Ordinal));
}
