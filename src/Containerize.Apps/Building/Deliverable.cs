using System.Security.Cryptography;
using Containerize.Apps.Java;
using Containerize.Apps.Maven;
using Containerize.Apps.Paketo;
using Containerize.Apps.Planning;
using Containerize.Apps.Processes;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Oci;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>For an application that no .NET project describes: finds it, and completes the settings as the targets would have.</summary>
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
        var projectFolder = artifact is null ? ProjectFolderOf(path) : settings.Folder;
        settings = Conventions.WithVariables(settings, projectFolder, session);
        if (artifact is not null)
        {
            (path, var fileVersion) = await FetchAsync(artifact, settings, session, cancellation);
            settings = settings.WithDefaults([new(Known.Version, artifact.Version), new(Known.FileVersion, fileVersion)]);
        }

        var (found, processes) = await FindAsync(path, settings, session, cancellation);
        session.Log.Info($"Found {found.Description}.");

        settings = await CompleteAsync(settings, found, path, session, cancellation);
        var project = found.Project ?? new FolderReader(projectFolder);
        return (Conventions.WithProcesses(found.App, processes, project, projectFolder, settings, session), settings);
    }

    private static string ProjectFolderOf(string path) =>
        Directory.Exists(path) && !JavaFinder.IsOutput(path) ? path : JavaFinder.ProjectOf(path) ?? path;

    /// <returns>The application, and the processes that buildpacks gave it.</returns>
    private static async Task<(FoundApp Found, IEnumerable<ProcessType> Processes)> FindAsync(
        string path,
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
    {
        if (settings.RunsBuildpacks())
        {
            return await SourceBuild.RunAsync(path, settings, session, cancellation);
        }

        return (await Task.Run(() => new AppFinder(settings, session, cancellation).Find(path), cancellation), []);
    }

    private static Task<(string Path, string FileVersion)> FetchAsync(
        MavenCoordinates artifact,
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
    {
        var http = session.Registries.Options.Http;
        var routes = new DependencyRoutes(session.Bindings, BuildVariables.Of(settings), http);
        var repository = MavenSettings.Apply(MavenRepository.From(settings, session.Environment), session.Bindings, session.Environment);
        var client = new MavenClient(routes.Mirrored(repository), routes, http, session.Cache, session.Log);
        return client.FetchAsync(artifact, session.Scratch, cancellation);
    }

    private static async Task<SettingValues> CompleteAsync(
        SettingValues settings,
        FoundApp found,
        string path,
        Session session,
        CancellationToken cancellation
    )
    {
        var version = settings[Known.Version] ?? found.Version ?? "";
        var isUnnamed = settings[Known.Repository] is null;
        var isUntagged = isUnnamed && !settings.HasTagPolicy() && Naming.Tags(settings) is [];
        var isSnapshotFile = TagPlanner.IsSnapshot(version) && File.Exists(path);
        var versionTag = version.Replace('+', '_');

        // An empty default is no default.
        settings = settings.WithDefaults([
            .. found.Defaults,
            new(Known.Version, version),
            new(Known.BaseImage, settings[Known.BaseImage] ?? found.DefaultBase()),
            new(Known.Repository, isUnnamed ? Naming.RepositoryName(found.Name, isDerived: true) : ""),
            new(Known.DeliverableHash, isSnapshotFile ? await Sha1Async(path, cancellation) : ""),
            new(Known.ImageTag, isUntagged && ImageReference.IsValidTag(versionTag) ? versionTag : ""),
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
