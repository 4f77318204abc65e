using Containerize.Core.Oci;

namespace Containerize.Core.Tags;

/// <summary>A <see cref="ReleaseStamp"/> as it is read back from an image.</summary>
/// <param name="Composite">For a snapshot, the one with the timestamped version.</param>
internal sealed record StampedRelease(string Version, string AppVersion, string Composite, ExtraTags Selection)
{
    /// <summary>The composite version with the version as it was given.</summary>
    public string OwnComposite =>
        Composite.StartsWith(AppVersion, StringComparison.Ordinal) ? Version + Composite[AppVersion.Length..] : Composite;

    public static StampedRelease Of(ImageConfig config, string name)
    {
        string Required(string variable) =>
            config.Environment.GetValueOrDefault(variable)
            ?? throw new ContainerizeException(
                Codes.NotARelease,
                $"'{name}' has no {variable}, so its release tags cannot be known. Build it with ContainerTagWith or --tag-with."
            );

        var app = Required(ReleaseStamp.AppVersion);
        var version = config.Environment.GetValueOrDefault(ReleaseStamp.SnapshotTag) is { Length: > 0 } snapshot ? snapshot : app;
        return new(version, app, Required(ReleaseStamp.CompositeVersion), TagPlanner.ParseSelection(Required(ReleaseStamp.SelectedTags)));
    }
}
