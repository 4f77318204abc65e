using Containerize.Core.Oci;

namespace Containerize.Core.Tags;

/// <summary>What an image records of its release, in Architect's variables, so that its tags can be planned from the image alone.</summary>
/// <param name="FileVersion">For a snapshot from a Maven repository, its timestamped version.</param>
internal sealed record ReleaseStamp(string Version, string? FileVersion, string Builder, ExtraTags Selection)
{
    public const string AppVersion = "APP_VERSION";
    public const string CompositeVersion = "AURORA_VERSION";
    public const string SnapshotTag = "SNAPSHOT_TAG";
    public const string SelectedTags = "PUSH_EXTRA_TAGS";

    public string RecordedVersion => TagPlanner.IsSnapshot(Version) ? $"SNAPSHOT-{FileVersion ?? Version}" : Version;

    /// <summary>Sets the variables, in place of any that the base has from its own release.</summary>
    public void ApplyTo(IDictionary<string, string> environment, string baseReference, string created)
    {
        var app = RecordedVersion;
        var (baseName, baseTag) = NameAndTag(baseReference);
        var baseVersion = environment.TryGetValue("BASE_IMAGE_VERSION", out var stated) && stated.Length > 0 ? stated : baseTag;
        environment[CompositeVersion] = $"{app}-b{Builder}-{baseName}-{baseVersion}";
        environment[AppVersion] = app;
        environment[SelectedTags] = TagPlanner.Format(Selection);
        environment["IMAGE_BUILD_TIME"] = created;
        environment.Remove(SnapshotTag);
        if (TagPlanner.IsSnapshot(Version))
        {
            environment[SnapshotTag] = Version;
        }
    }

    /// <summary>A base that is a file has no name that would hold from one machine to the next.</summary>
    private static (string Name, string Tag) NameAndTag(string reference)
    {
        var parts = reference.Split("://", 2);
        return parts switch
        {
            ["tar" or "oci", _] => ("local", ImageReference.DefaultTag),
            ["host", var runtime] => (runtime, "host"),
            _ => NameAndTag(ImageReference.Parse(parts[^1])),
        };
    }

    private static (string Name, string Tag) NameAndTag(ImageReference image) =>
        (image.Repository.Path.Split('/')[^1], image.Tag ?? image.Digest?.Short ?? ImageReference.DefaultTag);
}
