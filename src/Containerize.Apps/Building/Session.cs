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
    private readonly DirectoryInfo? _temporaryCache;
    private readonly long _cacheLimit;
    private ScratchFolder? _scratch;

    public Session(SettingValues settings, Surroundings surroundings)
    {
        var (environment, log) = (Environment, Log) = (surroundings.Environment, surroundings.Log);
        var (network, mirrors) = (NetworkSettings.Read(settings, surroundings), NetworkSettings.Mirrors(settings));
        var helperTimeout = settings.Duration(Known.RegistryTimeout) ?? CredentialHelper.DefaultTimeout;
        Registries = new(network, new Keychain(environment, Outputs.OwnRegistry(settings), log, helperTimeout), log, surroundings.CloudSignIn);

        _cacheLimit = CacheSettings.Limit(settings, environment);
        var root = CacheSettings.Folder(settings, environment);
        if (root is null || !CacheLocation.IsWritable(root))
        {
            _temporaryCache = Directory.CreateTempSubdirectory("containerize-");
            log.Warn(
                Codes.CacheUnavailable,
                $"The cache {(root is null ? "has no folder" : $"'{root}' is not writable")}, so this build uses a temporary one. " +
                "Set CONTAINERIZE_CACHE to a writable folder to keep layers between builds.");
        }

        Cache = new(_temporaryCache?.FullName ?? root!);
        Unpacker = new(Cache.PartialFolder);
        Lister = new(Cache);
        Sources = new(
            new RegistryResolver(Registries, mirrors, Cache, log),
            new LocalSources(settings.Folder, Unpacker, Cache, cancellation => LocalEngine.FindAsync(Outputs.LocalEngineKind(settings), environment, cancellation)),
            Lister,
            (runtime, cancellation) => HostBase.PlanAsync(runtime, environment, cancellation));
    }

    public Variables Environment { get; }

    public IBuildLog Log { get; }

    /// <summary>A folder that lasts as long as the command.</summary>
    public string Scratch => (_scratch ??= new(Cache.ScratchFolder)).Path;

    public Unpacker Unpacker { get; }

    public LayerLister Lister { get; }

    public ContentCache Cache { get; }

    public Registries Registries { get; }

    public SourceOpener Sources { get; }

    public Publisher PublisherFor(IReadOnlyList<Destination> destinations, SettingValues settings) => new(
        destinations,
        new LayerCompressor(Cache, settings[Known.Compression] == "zstd" ? Codec.Zstd : Codec.Gzip, Log),
        destinations is [RegistryDestination only] && !settings.Flag(Known.PushNoCache) ? new PreviousImages(only.Client, Cache, Log) : null);

    public void Dispose()
    {
        Registries.Dispose();
        Unpacker.Dispose();
        _scratch?.Dispose();
        PartialFile.RemoveAbandoned(Cache.PartialFolder);

        // A build that adds a ten-thousandth of the limit pays for listing the cache; a smaller one only now and then.
        if (Random.Shared.NextDouble() * _cacheLimit / 10_000 < Cache.AddedBytes)
        {
            new CachePruner(Cache).PruneTo(_cacheLimit);
        }

        _temporaryCache?.Delete(recursive: true);
    }
}
