using Containerize.Apps.Host;
using Containerize.Apps.Settings;
using Containerize.Core.Cache;
using Containerize.Core.Credentials;
using Containerize.Core.Machine;
using Containerize.Core.Registry;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>Wires the cache, the registries and the sources for one command, from its settings.</summary>
internal sealed class Session : IDisposable
{
    private readonly DirectoryInfo? _temporaryCache;

    public Session(SettingValues settings, Variables environment, IBuildLog log)
    {
        Registries = new(NetworkSettings.Read(environment), new Keychain(environment), log);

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
        Sources = new(new RegistryResolver(Registries, Cache), (runtime, cancellation) => HostBase.PlanAsync(runtime, environment, cancellation));
    }

    public ContentCache Cache { get; }

    public Registries Registries { get; }

    public SourceOpener Sources { get; }

    public void Dispose()
    {
        Registries.Dispose();
        PartialFile.RemoveAbandoned(Cache.PartialFolder);
        _temporaryCache?.Delete(recursive: true);
    }
}
