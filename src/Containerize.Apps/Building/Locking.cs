using Containerize.Apps.Settings;
using Containerize.Core.Sources;

namespace Containerize.Apps.Building;

/// <summary>The lock file in a build: followed where it exists, and written only on request.</summary>
internal static class Locking
{
    /// <summary>Not ".json", which the web SDK would publish with the application.</summary>
    public const string FileName = "containerize.lock";

    public static SourceReference PinnedBase(SettingValues settings)
    {
        var named = Base(settings);
        if (named is SourceReference.InRegistry remote && BaseLock.Read(PathOf(settings)) is { } pins)
        {
            return remote with { Reference = pins.Pin(remote.Reference) };
        }

        return named;
    }

    public static async Task UpdateAsync(SettingValues settings, Surroundings surroundings, CancellationToken cancellation)
    {
        using var session = new Session(settings, surroundings);
        if (settings[Known.BaseImage] is null)
        {
            // The application decides the default base.
            (_, settings) = await Deliverable.OpenAsync(settings, session, cancellation);
        }

        if (Base(settings) is not SourceReference.InRegistry { Reference.Digest: null } remote)
        {
            session.Log.Info($"The base '{settings[Known.BaseImage]}' is not a tag in a registry, so there is nothing to lock.");
            return;
        }

        var path = PathOf(settings);
        var pins = BaseLock.Read(path) ?? BaseLock.Empty(path);
        var digest = (await session.Sources.Registries.ResolveAsync(remote.Reference, remote.Text, cancellation)).Root.Digest;
        await pins.UpdateAsync(remote.Reference, digest, cancellation);
        session.Log.Info($"Locked {remote.Reference} to {digest} in {path}");
    }

    private static SourceReference Base(SettingValues settings)
    {
        var name = settings[Known.BaseImage]
            ?? throw new ContainerizeException(Codes.InvalidSetting, "The base's name is empty. Set ContainerBaseImage, or pass --base.");
        return SourceReference.Parse(name.Trim());
    }

    private static string PathOf(SettingValues settings) => settings.Path(Known.LockFile) ?? settings.FullPath(FileName);
}
