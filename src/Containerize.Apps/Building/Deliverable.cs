using System.Security.Cryptography;
using Containerize.Apps.Java;
using Containerize.Apps.Maven;
using Containerize.Apps.Paketo;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Oci;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>For an application that no .NET project describes: finds it, and completes the settings as the project's targets would have.</summary>
internal static class Deliverable
{
    public static async Task<(IApp App, SettingValues Settings)> OpenAsync(
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
    {
        var path = Path.TrimEndingDirectorySeparator(settings.Path(Known.Deliverable) ?? settings.Folder);
        var artifact = Path.Exists(path) ? null : MavenCoordinates.TryParse(settings[Known.Deliverable]?.Trim() ?? "");
        var projectFolder =
            artifact is not null ? settings.Folder
            : Directory.Exists(path) && !JavaFinder.IsOutput(path) ? path
            : JavaFinder.ProjectOf(path) ?? path;
        settings = Conventions.WithVariables(settings, projectFolder, session);
        if (artifact is not null)
        {
            (path, var fileVersion) = await FetchAsync(artifact, settings, session, cancellation);
            settings = settings.WithDefaults([new(Known.Version, artifact.Version), new(Known.FileVersion, fileVersion)]);
        }

        var (found, built) = SourceBuild.IsWanted(settings)
            ? await SourceBuild.RunAsync(path, settings, session, cancellation)
            : (await Task.Run(() => new AppFinder(settings, session, cancellation).Find(path), cancellation), null);
        session.Log.Info($"Found {found.Description}.");

        settings = await CompleteAsync(settings, found, path, session, cancellation);
        return (
            Conventions.WithProcesses(
                found.App,
                built?.Processes ?? [],
                found.Project ?? new FolderReader(projectFolder),
                projectFolder,
                settings,
                session
            ),
            settings
        );
    }

    private static Task<(string Path, string FileVersion)> FetchAsync(
        MavenCoordinates artifact,
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
    {
        var routes = new DependencyRoutes(session.Bindings, BuildVariables.Of(settings), session.Registries.Options.Http);
        var repository = routes.Mirrored(
            MavenSettings.Apply(MavenRepository.From(settings, session.Environment), session.Bindings, session.Environment)
        );
        return new MavenClient(repository, routes, session.Registries.Options.Http, session.Cache, session.Log).FetchAsync(
            artifact,
            session.Scratch,
            cancellation
        );
    }

    private static async Task<SettingValues> CompleteAsync(
        SettingValues settings,
        FoundApp found,
        string path,
        Session session,
        CancellationToken cancellation
    )
    {
        var version = settings[Known.Version] ?? found.Version;
        var isUnnamed = settings[Known.Repository] is null;
        var isUntagged = isUnnamed && !settings.HasTagPolicy() && Naming.Tags(settings) is [];
        settings = settings.WithDefaults([
            .. found.Defaults,
            new(Known.Version, version ?? ""),
            new(Known.BaseImage, settings[Known.BaseImage] ?? found.DefaultBase()),
            new(Known.Repository, isUnnamed ? Naming.RepositoryName(found.Name, isDerived: true) : ""),
            new(
                Known.DeliverableHash,
                version is not null && TagPlanner.IsSnapshot(version) && File.Exists(path) ? await Sha1Async(path, cancellation) : ""
            ),
            new(Known.ImageTag, isUntagged && version?.Replace('+', '_') is { } tag && ImageReference.IsValidTag(tag) ? tag : ""),
        ]);

        var created = await CreationTime.ResolveAsync(settings, session.Environment, cancellation);
        return settings.With([new(Known.Created, ConfigComposer.Timestamp(created)), .. GeneratedLabels.For(settings, created)]);
    }

    /// <summary>A name for a snapshot's content, as Architect's tags have it. Nothing relies on it for safety.</summary>
    private static async Task<string> Sha1Async(string path, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await CryptographicOperations.HashDataAsync(HashAlgorithmName.SHA1, file, cancellation));
    }
}
