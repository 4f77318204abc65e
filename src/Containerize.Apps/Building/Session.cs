using Containerize.Apps.Host;
using Containerize.Apps.Settings;
using Containerize.Core.Archives;
using Containerize.Core.Cache;
using Containerize.Core.Credentials;
using Containerize.Core.Engine;
using Containerize.Core.Listing;
using Containerize.Core.Machine;
using Containerize.Core.Registry;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>Wires the cache, the registries and the sources for one command, from its settings.</summary>
internal sealed class Session : IDisposable
{
    private readonly DirectoryInfo? _temporaryCache;

    public Session(SettingValues settings, Surroundings surroundings)
    {
        var (environment, log) = (Environment, Log) = (surroundings.Environment, surroundings.Log);
        var (network, mirrors) = (NetworkSettings.Read(settings, surroundings), NetworkSettings.Mirrors(settings));
        var helperTimeout = settings.Duration(Known.RegistryTimeout) ?? CredentialHelper.DefaultTimeout;
        Registries = new(network, new Keychain(environment, Outputs.OwnRegistry(settings), log, helperTimeout), log, surroundings.CloudSignIn);

        var root = CacheLocation.Find(settings.Path(Known.CacheDirectory), environment) is { } wanted ? Path.GetFullPath(wanted) : null;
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

    public Unpacker Unpacker { get; }

    public LayerLister Lister { get; }

    public ContentCache Cache { get; }

    public Registries Registries { get; }

    public SourceOpener Sources { get; }

    public void Dispose()
    {
        Registries.Dispose();
        Unpacker.Dispose();
        PartialFile.RemoveAbandoned(Cache.PartialFolder);
        _temporaryCache?.Delete(recursive: true);
    }
}
