using Containerize.Apps.Dotnet;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Streams;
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

        var result = await (
            settings[Known.RetagWith] is not null || settings[Known.Output] == "Tags"
                ? Promotion.RunAsync(settings, session, cancellation)
                : FindAndBuildAsync(settings, innerBuilds, session, cancellation)
        );
        if (resultFile is not null)
        {
            await PartialFile.WriteAsync(resultFile, result.ToJson().ToBytes(indented: true), CancellationToken.None);
        }

        return result;
    }

    private static async Task<BuildResult> FindAndBuildAsync(
        SettingValues settings,
        IReadOnlyList<SettingValues> innerBuilds,
        Session session,
        CancellationToken cancellation
    )
    {
        if (settings[Known.PublishFolder] is not null)
        {
            return await BuildProjectAsync(settings, innerBuilds, session, cancellation);
        }

        (var app, settings) = await Deliverable.OpenAsync(settings, session, cancellation);
        List<SettingValues> platforms =
        [
            .. settings
                .List(Known.RuntimeIdentifiers)
                .DistinctBy(RuntimeId.Parse)
                .Select(name => settings.With(new SettingValue(Known.RuntimeIdentifier, name))),
        ];
        return await BuildAsync(
            app,
            platforms is [var only] ? only : settings,
            platforms.Count > 1 ? platforms : [],
            session,
            cancellation
        );
    }

    private static Task<BuildResult> BuildProjectAsync(
        SettingValues settings,
        IReadOnlyList<SettingValues> innerBuilds,
        Session session,
        CancellationToken cancellation
    )
    {
        settings = Conventions.WithVariables(settings, settings.Folder, session);
        IApp app = new DotnetApp();

        // Only on request: a project that has a Procfile for other reasons must not change when it gets our package.
        if (settings[Known.DefaultProcess] is not null)
        {
            app = Conventions.WithProcesses(app, [], new FolderReader(settings.Folder), settings.Folder, settings, session);
        }

        var platforms = innerBuilds.Select(settings.ForPlatform).ToList();
        SettingValues Started(SettingValues one) => app is DotnetApp ? one : one.Without(Known.AppCommand);
        return BuildAsync(app, Started(settings), platforms.ConvertAll(Started), session, cancellation);
    }

    /// <param name="platforms">The settings of each platform of an index; none for a single image.</param>
    private static async Task<BuildResult> BuildAsync(
        IApp app,
        SettingValues settings,
        List<SettingValues> platforms,
        Session session,
        CancellationToken cancellation
    )
    {
        var (environment, log) = (session.Environment, session.Log);
        var tags = new BuildTags(settings, session);
        var destinations = Outputs.Choose(settings, session.Registries, environment, log);
        var baseReference = Locking.PinnedBase(settings);
        var publisher = session.PublisherFor(destinations, settings);
        var platformBuild = new PlatformBuild(
            app,
            session,
            baseReference,
            await CreationTime.ResolveAsync(settings, environment, cancellation),
            log
        );
        BuiltImage[] built = [];
        await Concurrently.RunAsync(
            cancellation,
            token => publisher.PrepareAsync(tags.Likely, token),
            async token => built = await Concurrently.MapAsync(platforms.DefaultIfEmpty(settings), platformBuild.RunAsync, token)
        );

        if (platforms.Count == 0 && settings.Annotations("Index").Keys.FirstOrDefault() is { } unused)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"ContainerAnnotation '{unused}' is for the index, and an image of one platform has none. Use the Scope Manifest."
            );
        }

        var images =
            platforms.Count == 0
                ? ImageSet.Of(built[0].Image)
                : PlatformIndex.Create([.. built.Select(one => one.Image)], settings, destinations);
        var result = new BuildResult(
            await publisher.PublishAsync(images, tags.For(images), cancellation),
            built,
            destinations,
            baseReference.Text
        );
        await (settings.Flag(Known.Sbom) ? new SbomStore(session).WriteAsync(result, cancellation) : Task.CompletedTask);
        return result;
    }
}
