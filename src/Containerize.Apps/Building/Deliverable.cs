using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>For an application that no .NET project describes: finds it, and completes the settings as the project's targets would have.</summary>
internal static class Deliverable
{
    public static async Task<(IApp App, SettingValues Settings)> OpenAsync(SettingValues settings, Session session, CancellationToken cancellation)
    {
        var path = Path.TrimEndingDirectorySeparator(settings.Path(Known.Deliverable) ?? settings.Folder);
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
            new(Known.ImageTag, isUnnamed && Naming.Tags(settings) is [] && version?.Replace('+', '_') is { } tag && ImageReference.IsValidTag(tag) ? tag : ""),
        ]);

        var created = await CreationTime.ResolveAsync(settings, session.Environment, cancellation);
        return (found.App, settings.With([new(Known.Created, Core.Assembly.ConfigComposer.Timestamp(created)), .. GeneratedLabels.For(settings, created)]));
    }
}
