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
    /// <summary>A command that adds this fraction of the cache's limit is sure to prune it.</summary>
    private const double SureToPrune = 1.0 / 10_000;

    private readonly ScratchFolder? _temporaryCache;
    private readonly long _cacheLimit;
    private readonly List<ScratchFolder> _scratch = [];

    public Session(SettingValues settings, Surroundings surroundings)
    {
        Environment = surroundings.Environment;
        Log = new DetailedOnRequest(surroundings.Log, this);
        Bindings = Binding.ReadAll(settings, Environment);

        var network = NetworkSettings.Read(settings, surroundings, Bindings);
        var mirrors = NetworkSettings.Mirrors(settings);
        var helperTimeout = settings.Duration(Known.RegistryTimeout) ?? CredentialHelper.DefaultTimeout;
        var keychain = new Keychain(Environment, Outputs.OwnRegistry(settings), Log, helperTimeout);
        Registries = new(network, keychain, Log, surroundings.CloudSignIn);

        _cacheLimit = CacheSettings.Limit(settings, Environment);
        var cacheFolder = CacheSettings.Folder(settings, Environment);
        if (cacheFolder is null || !CacheLocation.IsWritable(cacheFolder))
        {
            _temporaryCache = ScratchFolder.Temporary();
            WarnOfTemporaryCache(cacheFolder);
            cacheFolder = _temporaryCache.Path;
        }

        Cache = new(cacheFolder);
        Unpacker = new(Cache.PartialFolder);
        Lister = new(Cache);
        Sources = new(
            new RegistryResolver(Registries, mirrors, Cache, Log),
            new LocalSources(settings.Folder, Unpacker, Cache, cancellation =>
                LocalEngine.FindAsync(Outputs.LocalEngineKind(settings), Environment, cancellation)
            ),
            Lister,
            (runtime, cancellation) => HostBase.PlanAsync(runtime, Environment, cancellation)
        );
    }

    public Variables Environment { get; }

    public IBuildLog Log { get; }

    public IReadOnlyList<Binding> Bindings { get; }

    public Registries Registries { get; }

    public ContentCache Cache { get; }

    public Unpacker Unpacker { get; }

    public LayerLister Lister { get; }

    public SourceOpener Sources { get; }

    /// <summary>Shows the log's details whatever the verbosity, as BP_LOG_LEVEL asks.</summary>
    public bool ShowsDetails { get; set; }

    /// <summary>Where project.toml is looked for, once the application has been found.</summary>
    public string? ProjectFolder { get; set; }

    /// <summary>A folder that lasts as long as the command.</summary>
    public string Scratch => field ??= ScratchFor(purpose: null);

    /// <summary>One more such folder, with the same path each time for the same purpose unless another build has it.</summary>
    public string ScratchFor(string? purpose)
    {
        var folder = new ScratchFolder(Cache.ScratchFolder, purpose is null ? null : Digest.Of(purpose).Short);
        _scratch.Add(folder);
        return folder.Path;
    }

    public Publisher PublisherFor(IReadOnlyList<Destination> destinations, SettingValues settings)
    {
        var codec = settings[Known.Compression] == "zstd" ? Codec.Zstd : Codec.Gzip;
        var previous = destinations is [RegistryDestination only] && !settings.Flag(Known.PushNoCache)
            ? new PreviousImages(only.Client, Cache, Log)
            : null;
        return new(destinations, new LayerCompressor(Cache, codec, Log), previous);
    }

    public void Dispose()
    {
        Registries.Dispose();
        Unpacker.Dispose();
        foreach (var folder in _scratch)
        {
            folder.Dispose();
        }

        PartialFile.RemoveAbandoned(Cache.PartialFolder);

        // Pruning lists the whole cache. A build that added much always pays for that; a small one only now and then.
        if (Random.Shared.NextDouble() * SureToPrune * _cacheLimit < Cache.AddedBytes)
        {
            new CachePruner(Cache).PruneTo(_cacheLimit);
        }

        _temporaryCache?.Dispose();
    }

    private void WarnOfTemporaryCache(string? wanted)
    {
        var problem = wanted is null ? "has no folder" : $"'{wanted}' is not writable";
        Log.Warn(
            Codes.CacheUnavailable,
            $"The cache {problem}, so this build uses a temporary one. "
                + "Set CONTAINERIZE_CACHE to a writable folder to keep layers between builds."
        );
    }

    private sealed class DetailedOnRequest(IBuildLog log, Session session) : IBuildLog
    {
        public void Info(string message) => log.Info(message);

        public void Detail(string message)
        {
            if (session.ShowsDetails)
            {
                log.Info(message);
            }
            else
            {
                log.Detail(message);
            }
        }

        public void Warn(string code, string message) => log.Warn(code, message);

        public void Progress(string activity, long done, long total) => log.Progress(activity, done, total);
    }
}
