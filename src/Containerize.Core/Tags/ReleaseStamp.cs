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
        environment[CompositeVersion] =
            $"{app}-b{Builder}-{baseName}-{(environment.TryGetValue("BASE_IMAGE_VERSION", out var stated) && stated.Length > 0 ? stated : baseTag)}";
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
    private static (string Name, string Tag) NameAndTag(string reference) =>
        reference.Split("://", 2) switch
        {
            ["tar" or "oci", _] => ("local", ImageReference.DefaultTag),
            ["host", var runtime] => (runtime, "host"),
            [.., var name] when ImageReference.Parse(name) is var parsed => (
                parsed.Repository.Path.Split('/')[^1],
                parsed.Tag ?? parsed.Digest?.Short ?? ImageReference.DefaultTag
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(reference)),
        };
}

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
