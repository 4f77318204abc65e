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
        Destination Push(Repository repository) =>
            new RegistryDestination(registries.Open(repository, Role.Destination), registries.Options.ParallelTransfers);
        Destination Engine() => new EngineDestination(LocalEngineKind(settings), Repository.Parse(name), environment, log);

        return settings[Known.Output] switch
        {
            "Archive" => [Archive()],
            "Engine" => [Engine()],
            _ => Named().ToList() is [_, ..] named ? named : [Engine()],
        };

        IEnumerable<Destination> Named()
        {
            if (settings[Known.ArchiveOutputPath] is not null)
            {
                yield return Archive();
            }

            if (settings.Path(Known.LayoutOutputPath) is { } layout)
            {
                yield return new LayoutDestination(layout, Repository.Parse(name));
            }

            var toFile = settings[Known.ArchiveOutputPath] is not null || settings[Known.LayoutOutputPath] is not null;
            Repository[] own = !toFile && settings[Known.Registry] is { } registry ? [new(registry.Trim(), name)] : [];
            foreach (var repository in own.Concat(settings[Known.Destination].Select(Further)).Distinct())
            {
                yield return Push(repository);
            }
        }
    }

    /// <summary>The registry that credentials from variables are meant for.</summary>
    public static string? OwnRegistry(SettingValues settings) =>
        settings[Known.Registry] is { } registry
            ? Repository.NormalizeRegistry(registry.Trim())
            : settings[Known.Destination].Select(Further).FirstOrDefault()?.Registry;

    public static EngineKind? LocalEngineKind(SettingValues settings) =>
        settings[Known.LocalRegistry] is { } kind ? Enum.Parse<EngineKind>(kind) : null;

    private static Repository Further(SettingValue item) =>
        item.Value.Contains('/') && ImageReference.Parse(item.Value.Trim()) is { Tag: null, Digest: null } reference
            ? reference.Repository
            : throw item.Invalid("Write it as HOST/REPOSITORY, with no tag: it gets the image's tags.");

    private static string ArchivePath(SettingValues settings, string repository)
    {
        if (settings.Path(Known.ArchiveOutputPath) is not { } path)
        {
            return Path.Combine(
                settings.Path(Known.OutputFolder) ?? settings.Folder,
                $"{repository[(repository.LastIndexOf('/') + 1)..]}.tar"
            );
        }

        // The SDK takes a path without an extension for a folder, and scripts rely on the name that it then gives the file.
        var isFolder =
            Directory.Exists(path)
            || Path.EndsInDirectorySeparator(path)
            || (!Path.HasExtension(path) && !settings.Flag(Known.ArchiveIsFile));
        return isFolder ? Path.GetFullPath(Path.Combine(path, $"{repository}.tar.gz")) : path;
    }
}
