using Containerize.Apps.Settings;
using Containerize.Core.Credentials;
using Containerize.Core.Destinations;
using Containerize.Core.Engine;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>Where the settings send an image. As in the .NET SDK, a file wins over a registry, and the engine is the default.</summary>
internal static class Outputs
{
    /// <summary>The first one is the one that results are reported for.</summary>
    public static IReadOnlyList<Destination> Choose(SettingValues settings, Session session)
    {
        var name = Naming.RepositoryName(settings[Known.Repository] ?? "", isDerived: false);
        List<Destination> chosen = settings[Known.Output] switch
        {
            "Archive" => [Archive(name, settings)],
            "Engine" => [Engine(Repository.Parse(name), settings, session)],
            _ => Named(name, settings, session),
        };
        return chosen.Count > 0 ? chosen : [Engine(Repository.Parse(name), settings, session)];
    }

    public static RegistryDestination Registry(Repository repository, Session session) =>
        new(session.Registries.Open(repository, Role.Destination), session.Registries.Options.ParallelTransfers);

    public static EngineDestination Engine(Repository repository, SettingValues settings, Session session) =>
        new(LocalEngineKind(settings), repository, session.Environment, session.Log);

    /// <summary>The registry that credentials from variables are meant for.</summary>
    public static string? OwnRegistry(SettingValues settings) =>
        settings[Known.Registry] is { } registry
            ? Repository.NormalizeRegistry(registry.Trim())
            : settings[Known.Destination].Select(Further).FirstOrDefault()?.Registry;

    public static EngineKind? LocalEngineKind(SettingValues settings) =>
        settings[Known.LocalRegistry] is { } kind ? Enum.Parse<EngineKind>(kind) : null;

    private static List<Destination> Named(string name, SettingValues settings, Session session)
    {
        var files = new List<Destination>();
        if (settings[Known.ArchiveOutputPath] is not null)
        {
            files.Add(Archive(name, settings));
        }

        if (settings.Path(Known.LayoutOutputPath) is { } layout)
        {
            files.Add(new LayoutDestination(layout, Repository.Parse(name)));
        }

        var repositories = settings[Known.Destination].Select(Further);
        if (files.Count == 0 && settings[Known.Registry] is { } registry)
        {
            repositories = repositories.Prepend(new(registry.Trim(), name));
        }

        return [.. files, .. repositories.Distinct().Select(repository => Registry(repository, session))];
    }

    private static ArchiveDestination Archive(string name, SettingValues settings) =>
        new(ArchivePath(settings, name), Repository.Parse(name));

    private static Repository Further(SettingValue item) =>
        item.Value.Contains('/') && ImageReference.Parse(item.Value.Trim()) is { Tag: null, Digest: null } reference
            ? reference.Repository
            : throw item.Invalid("Write it as HOST/REPOSITORY, with no tag: it gets the image's tags.");

    private static string ArchivePath(SettingValues settings, string repository)
    {
        if (settings.Path(Known.ArchiveOutputPath) is not { } path)
        {
            return Path.Combine(settings.Path(Known.OutputFolder) ?? settings.Folder, $"{repository.Split('/')[^1]}.tar");
        }

        // The SDK takes a path without an extension for a folder, and scripts rely on the name that it then gives the file.
        var isFolder =
            Directory.Exists(path)
            || Path.EndsInDirectorySeparator(path)
            || (!Path.HasExtension(path) && !settings.Flag(Known.ArchiveIsFile));
        return isFolder ? Path.GetFullPath(Path.Combine(path, $"{repository}.tar.gz")) : path;
    }
}
