using Containerize.Apps.Buildpacks;
using Containerize.Apps.Paketo;
using Containerize.Apps.Planning;
using Containerize.Apps.Processes;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>Builds a source folder with buildpacks, on this machine and on a copy.</summary>
internal static class SourceBuild
{
    public static async Task<(FoundApp Found, IEnumerable<ProcessType> Processes)> RunAsync(
        string source,
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
    {
        var platform = CheckedPlatform(source, settings, session.Log);

        // The same folder on every build of a project, so that paths in its cached layers stay true. It is named without
        // links, because that is how a buildpack learns its working directory, and only one spelling is relocated.
        var root = RealPath.Of(session.ScratchFor(source));
        var builder = Builder.From(settings, session.Scratch);
        var tree = Directory.Exists(source)
            ? SourceFolder.Tree(source, settings)
            : new ArchiveTree(source, session.Unpacker.ReadZip(new DiskContent(source), cancellation));
        var variables = BuildVariables.Of(settings);
        var workshop = new Workshop(root, builder, platform, variables, session.Bindings, session.Environment, session.Log);
        var files = IgnoreRules.ForSource(tree).Read(tree, ImagePath.Root, entry => entry.Path != "/.git");
        DiskCopy.Write(files.Select(DiskCopy.WithExecutableBit), workshop.App, cancellation);

        var group = await new Detector(builder, workshop, platform).DetectAsync(cancellation);
        var lifecycle = new Lifecycle(workshop, new(session.Cache, session.Unpacker, source), session.Log);
        var outputs = await lifecycle.BuildAsync(group, cancellation);

        var app = new BuildpackApp(outputs, workshop, IgnoreRules.ForSecrets(tree), session.Log);
        var description = $"source that {Wording.Count(group.Count, "buildpack")} built";
        var found = new FoundApp(app, description, Path.GetFileName(source), Version: null, () => RunImage(builder, app));
        return (found with { Project = tree }, app.Processes);
    }

    /// <summary>The one platform to build for, if this machine can do the build at all.</summary>
    private static Platform CheckedPlatform(string source, SettingValues settings, IBuildLog log)
    {
        var platforms = settings
            .List(Known.RuntimeIdentifiers)
            .Concat(settings.List(Known.RuntimeIdentifier))
            .Select(name => RuntimeId.Parse(name).Platform)
            .Distinct()
            .ToList();
        if (platforms.Count > 1 || OperatingSystem.IsWindows() || !Path.Exists(source))
        {
            throw new ContainerizeException(
                Codes.InvalidBuildpack,
                $"Buildpacks run once, on this machine: they need a Unix host, one platform, and a source that exists ('{source}'). "
                    + "Correct what is missing."
            );
        }

        if (!OperatingSystem.IsLinux())
        {
            log.Warn(
                Codes.OtherPlatform,
                "Buildpacks run on this machine, which is not Linux, so native code that they compile or install will not run in the "
                    + "image. Build on Linux if the application has any."
            );
        }

        return platforms.FirstOrDefault() ?? Platform.Host;
    }

    private static string RunImage(Builder builder, BuildpackApp app) =>
        builder.RunImage
        ?? app.RunImage
        ?? throw new ContainerizeException(
            Codes.InvalidBuildpack,
            "Nothing names a run image. Pass --base, or add [[run.images]] to the builder."
        );
}
