using Containerize.Apps.Bindings;
using Containerize.Apps.Host;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Cache;
using Containerize.Core.Credentials;
using Containerize.Core.Destinations;
using Containerize.Core.Engine;
using Containerize.Core.Layers;
using Containerize.Core.Listing;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>Wires the cache, the registries and the sources for one command, from its settings.</summary>
internal sealed class Session : IDisposable
{
    private readonly ScratchFolder? _temporaryCache;
    private readonly long _cacheLimit;
    private readonly List<ScratchFolder> _scratch = [];

    public Session(SettingValues settings, Surroundings surroundings)
    {
        var (environment, log) = (Environment, Log) = (surroundings.Environment, new DetailedOnRequest(surroundings.Log, this));
        Bindings = Binding.ReadAll(settings, environment);
        var (network, mirrors) = (NetworkSettings.Read(settings, surroundings, Bindings), NetworkSettings.Mirrors(settings));
        var helperTimeout = settings.Duration(Known.RegistryTimeout) ?? CredentialHelper.DefaultTimeout;
        Registries = new(
            network,
            new Keychain(environment, Outputs.OwnRegistry(settings), log, helperTimeout),
            log,
            surroundings.CloudSignIn
        );

        _cacheLimit = CacheSettings.Limit(settings, environment);
        var root = CacheSettings.Folder(settings, environment);
        if (root is null || !CacheLocation.IsWritable(root))
        {
            _temporaryCache = ScratchFolder.Temporary();
            log.Warn(
                Codes.CacheUnavailable,
                $"The cache {(root is null ? "has no folder" : $"'{root}' is not writable")}, so this build uses a temporary one. "
                    + "Set CONTAINERIZE_CACHE to a writable folder to keep layers between builds."
            );
        }

        Cache = new(_temporaryCache?.Path ?? root!);
        Unpacker = new(Cache.PartialFolder);
        Lister = new(Cache);
        Sources = new(
            new RegistryResolver(Registries, mirrors, Cache, log),
            new LocalSources(settings.Folder, Unpacker, Cache, cancellation =>
                LocalEngine.FindAsync(Outputs.LocalEngineKind(settings), environment, cancellation)
            ),
            Lister,
            (runtime, cancellation) => HostBase.PlanAsync(runtime, environment, cancellation)
        );
    }

    public Variables Environment { get; }

    public IBuildLog Log { get; }

    /// <summary>A folder that lasts as long as the command.</summary>
    public string Scratch => field ??= ScratchFor(null);

    public IReadOnlyList<Binding> Bindings { get; }

    /// <summary>Shows the log's details whatever the verbosity, as BP_LOG_LEVEL asks.</summary>
    public bool ShowsDetails { get; set; }

    /// <summary>Where project.toml is looked for, once the application has been found.</summary>
    public string? ProjectFolder { get; set; }

    public Unpacker Unpacker { get; }

    public LayerLister Lister { get; }

    public ContentCache Cache { get; }

    public Registries Registries { get; }

    public SourceOpener Sources { get; }

    /// <summary>One more such folder, with the same path each time for the same purpose unless another build has it.</summary>
    public string ScratchFor(string? purpose)
    {
        _scratch.Add(new(Cache.ScratchFolder, purpose is null ? null : Digest.Of(purpose).Short));
        return _scratch[^1].Path;
    }

    public Publisher PublisherFor(IReadOnlyList<Destination> destinations, SettingValues settings) =>
        new(
            destinations,
            new LayerCompressor(Cache, settings[Known.Compression] == "zstd" ? Codec.Zstd : Codec.Gzip, Log),
            destinations is [RegistryDestination only] && !settings.Flag(Known.PushNoCache)
                ? new PreviousImages(only.Client, Cache, Log)
                : null
        );

    public void Dispose()
    {
        Registries.Dispose();
        Unpacker.Dispose();
        _scratch.ForEach(folder => folder.Dispose());
        PartialFile.RemoveAbandoned(Cache.PartialFolder);

        // A build that adds a ten-thousandth of the limit pays for listing the cache; a smaller one only now and then.
        if (Random.Shared.NextDouble() * _cacheLimit / 10_000 < Cache.AddedBytes)
        {
            new CachePruner(Cache).PruneTo(_cacheLimit);
        }

        _temporaryCache?.Dispose();
    }

    private sealed class DetailedOnRequest(IBuildLog log, Session session) : IBuildLog
    {
        public void Info(string message) => log.Info(message);

        public void Detail(string message) => (session.ShowsDetails ? (Action<string>)log.Info : log.Detail)(message);

        public void Warn(string code, string message) => log.Warn(code, message);

        public void Progress(string activity, long done, long total) => log.Progress(activity, done, total);
    }
}
