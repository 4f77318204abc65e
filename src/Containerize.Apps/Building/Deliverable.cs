using System.Security.Cryptography;
using Containerize.Apps.Maven;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Oci;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>For an application that no .NET project describes: finds it, and completes the settings as the project's targets would have.</summary>
internal static class Deliverable
{
    public static async Task<(IApp App, SettingValues Settings)> OpenAsync(SettingValues settings, Session session, CancellationToken cancellation)
    {
        var path = Path.TrimEndingDirectorySeparator(settings.Path(Known.Deliverable) ?? settings.Folder);
        if (!Path.Exists(path) && MavenCoordinates.TryParse(settings[Known.Deliverable]?.Trim() ?? "") is { } artifact)
        {
            var maven = new MavenClient(MavenRepository.From(settings, session.Environment), session.Registries.Options.Http, session.Cache, session.Log);
            (path, var fileVersion) = await maven.FetchAsync(artifact, session.Scratch, cancellation);
            settings = settings.WithDefaults([new(Known.Version, artifact.Version), new(Known.FileVersion, fileVersion)]);
        }

        var found = await Task.Run(() => new AppFinder(settings, session, cancellation).Find(path), cancellation);
        session.Log.Info($"Found {found.Description}.");

        var version = settings[Known.Version] ?? found.Version;
        var isUnnamed = settings[Known.Repository] is null;
        settings = settings.WithDefaults(
        [
            .. found.Defaults,
            new(Known.Version, version ?? ""),
            new(Known.BaseImage, settings[Known.BaseImage] ?? found.DefaultBase()),
            new(Known.Repository, isUnnamed ? Naming.RepositoryName(found.Name, isDerived: true) : ""),
            new(Known.DeliverableHash, version is not null && TagPlanner.IsSnapshot(version) && File.Exists(path) ? await Sha1Async(path, cancellation) : ""),
            new(Known.ImageTag, isUnnamed && !settings.HasTagPolicy() && Naming.Tags(settings) is [] && version?.Replace('+', '_') is { } tag && ImageReference.IsValidTag(tag) ? tag : ""),
        ]);

        var created = await CreationTime.ResolveAsync(settings, session.Environment, cancellation);
        return (found.App, settings.With([new(Known.Created, Core.Assembly.ConfigComposer.Timestamp(created)), .. GeneratedLabels.For(settings, created)]));
    }

    /// <summary>A name for a snapshot's content, as Architect's tags have it. Nothing relies on it for safety.</summary>
    private static async Task<string> Sha1Async(string path, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await CryptographicOperations.HashDataAsync(HashAlgorithmName.SHA1, file, cancellation));
    }
}
