using Containerize.Apps.Dotnet;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Concurrency;
using Containerize.Core.Destinations;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Building;

/// <summary>A whole build, from settings to delivered image. MSBuild and the command line both end up here.</summary>
internal sealed class ContainerBuild(Surroundings surroundings)
{
    /// <param name="innerBuilds">The settings of each platform of a multi-platform .NET project.</param>
    public async Task<BuildResult> RunAsync(
        SettingValues settings,
        IReadOnlyList<SettingValues> innerBuilds,
        CancellationToken cancellation
    )
    {
        using var session = new Session(settings, surroundings);
        var resultFile = settings.Path(Known.ResultFile);
        if (resultFile is not null)
        {
            PartialFile.EnsureWritable(resultFile);
        }

        BuildResult result;
        if (Promotion.IsWanted(settings))
        {
            result = await Promotion.RunAsync(settings, session, cancellation);
        }
        else
        {
            var subject = settings.IsDotnetProject()
                ? FromProject(settings, innerBuilds, session)
                : await FromDeliverableAsync(settings, session, cancellation);
            result = await BuildAsync(subject, session, cancellation);
        }

        if (resultFile is not null)
        {
            // The image is delivered by now, so it is too late to cancel.
            await PartialFile.WriteAsync(resultFile, result.ToJson().ToBytes(indented: true), CancellationToken.None);
        }

        return result;
    }

    private static Subject FromProject(SettingValues settings, IReadOnlyList<SettingValues> innerBuilds, Session session)
    {
        settings = Conventions.WithVariables(settings, settings.Folder, session);
        var platforms = innerBuilds.Select(settings.ForPlatform).ToList();

        // Only on request: a project that has a Procfile for other reasons must not change when it gets our package.
        if (settings[Known.DefaultProcess] is null)
        {
            return new(new DotnetApp(), settings, platforms);
        }

        // The process takes the place of the command that the targets computed.
        var app = Conventions.WithProcesses(new DotnetApp(), [], new FolderReader(settings.Folder), settings.Folder, settings, session);
        return new(app, settings.Without(Known.AppCommand), platforms.ConvertAll(platform => platform.Without(Known.AppCommand)));
    }

    private static async Task<Subject> FromDeliverableAsync(SettingValues given, Session session, CancellationToken cancellation)
    {
        var (app, settings) = await Deliverable.OpenAsync(given, session, cancellation);
        var platforms = settings
            .List(Known.RuntimeIdentifiers)
            .DistinctBy(RuntimeId.Parse)
            .Select(name => settings.With(new SettingValue(Known.RuntimeIdentifier, name)))
            .ToList();
        return platforms is [var only] ? new(app, only, []) : new(app, settings, platforms);
    }

    private static async Task<BuildResult> BuildAsync(Subject subject, Session session, CancellationToken cancellation)
    {
        var (app, settings, platforms) = subject;
        var tags = new BuildTags(settings, session);
        var destinations = Outputs.Choose(settings, session);
        var baseReference = Locking.PinnedBase(settings);
        var publisher = session.PublisherFor(destinations, settings);
        var created = await CreationTime.ResolveAsync(settings, session.Environment, cancellation);
        var platformBuild = new PlatformBuild(app, session, baseReference, created);

        // The destinations are prepared while the images are built, and a failure of either stops the other.
        BuiltImage[] built = [];
        await Concurrently.RunAsync(
            cancellation,
            token => publisher.PrepareAsync(tags.Likely, token),
            async token => built = await Concurrently.MapAsync(platforms.DefaultIfEmpty(settings), platformBuild.RunAsync, token)
        );

        var images = Combine(built, subject, destinations, session.Log);
        var published = await publisher.PublishAsync(images, tags.For(images), cancellation);
        var result = new BuildResult(published, built, destinations, baseReference.Text);
        if (settings.Flag(Known.Sbom))
        {
            await new SbomStore(session).WriteAsync(result, cancellation);
        }

        return result;
    }

    private static ImageSet Combine(BuiltImage[] built, Subject subject, IReadOnlyList<Destination> destinations, IBuildLog log)
    {
        if (subject.Platforms.Count > 0)
        {
            return PlatformIndex.Create([.. built.Select(one => one.Image)], subject.Settings, destinations);
        }

        if (subject.Settings.Annotations("Index").Keys.FirstOrDefault() is { } unused)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"ContainerAnnotation '{unused}' is for the index, and an image of one platform has none. Use the Scope Manifest."
            );
        }

        return ImageSet.Of(built[0].Image);
    }

    /// <summary>What is to be built.</summary>
    /// <param name="Platforms">The settings of each platform of an index; none for a single image.</param>
    private sealed record Subject(IApp App, SettingValues Settings, IReadOnlyList<SettingValues> Platforms);
}
