using Containerize.Apps.Settings;
using Containerize.Core.Credentials;
using Containerize.Core.Destinations;
using Containerize.Core.Engine;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Apps.Building;

/// <summary>Where the settings send an image. As in the .NET SDK, a file wins over a registry, and the local engine is the default.</summary>
internal static class Outputs
{
    /// <summary>The first one is the one that results are reported for.</summary>
    public static IReadOnlyList<Destination> Choose(SettingValues settings, Registries registries, Variables environment, IBuildLog log)
    {
        var name = Naming.RepositoryName(settings[Known.Repository] ?? "", isDerived: false);
        Destination Archive() => new ArchiveDestination(ArchivePath(settings, name), Repository.Parse(name));
        Destination Push(Repository repository) => new RegistryDestination(registries.Open(repository, Role.Destination), registries.Options.ParallelTransfers);
        Destination Engine() => new EngineDestination(LocalEngineKind(settings), Repository.Parse(name), environment, log);

        return settings[Known.Output] switch
        {
            "Archive" => [Archive()],
            "Engine" => [Engine()],
            _ when settings[Known.ArchiveOutputPath] is not null => [Archive()],
            _ => [settings[Known.Registry] is { } registry ? Push(new(registry.Trim(), name)) : Engine()],
        };
    }

    public static EngineKind? LocalEngineKind(SettingValues settings) => settings[Known.LocalRegistry] is { } kind ? Enum.Parse<EngineKind>(kind) : null;

    private static string ArchivePath(SettingValues settings, string repository)
    {
        if (settings.Path(Known.ArchiveOutputPath) is not { } path)
        {
            return Path.Combine(settings.Path(Known.OutputFolder) ?? settings.Folder, $"{repository[(repository.LastIndexOf('/') + 1)..]}.tar");
        }

        // The SDK takes a path without an extension for a folder, and scripts rely on the name that it then gives the file.
        return Directory.Exists(path) || !Path.HasExtension(path) ? Path.GetFullPath(Path.Combine(path, $"{repository}.tar.gz")) : path;
    }
}
