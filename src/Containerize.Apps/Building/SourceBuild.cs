using Containerize.Apps.Buildpacks;
using Containerize.Apps.Paketo;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>Builds a source folder with buildpacks, on this machine and on a copy.</summary>
internal static class SourceBuild
{
    public static bool IsWanted(SettingValues settings) => settings[Known.Builder] is not null || settings[Known.Buildpack].Any();

    public static async Task<(FoundApp Found, BuildpackApp App)> RunAsync(
        string source,
        SettingValues settings,
        Session session,
        CancellationToken cancellation
    )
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
                $"Buildpacks run once, on this machine: they need a Unix host, one platform, and a source that exists ('{source}'). Correct what is missing."
            );
        }

        if (!OperatingSystem.IsLinux())
        {
            session.Log.Warn(
                Codes.OtherPlatform,
                "Buildpacks run on this machine, which is not Linux, so native code that they compile or install will not run in the "
                    + "image. Build on Linux if the application has any."
            );
        }

        // The same folder on every build of a project, so that paths in its cached layers stay true. It is named without
        // links, because that is how a buildpack learns its working directory, and only one spelling is relocated.
        var (platform, root) = (platforms.FirstOrDefault() ?? Platform.Host, RealPath.Of(session.ScratchFor(source)));
        var builder = Builder.From(settings, session.Scratch);
        var tree = Directory.Exists(source)
            ? SourceFolder.Tree(source, settings)
            : new ArchiveTree(source, session.Unpacker.ReadZip(new DiskContent(source), cancellation));
        var workshop = new Workshop(
            root,
            builder,
            platform,
            BuildVariables.Of(settings),
            session.Bindings,
            session.Environment,
            session.Log
        );
        var files = IgnoreRules.ForSource(tree).Read(tree, ImagePath.Root, entry => entry.Path != "/.git");
        DiskCopy.Write(files.Select(DiskCopy.WithExecutableBit), workshop.App, cancellation);

        var group = await new Detector(builder, workshop, platform).DetectAsync(cancellation);
        var outputs = await new Lifecycle(workshop, new(session.Cache, session.Unpacker, source), session.Log).BuildAsync(
            group,
            cancellation
        );
        var app = new BuildpackApp(outputs, workshop, IgnoreRules.ForSecrets(tree), session.Log);
        string RunImage() =>
            builder.RunImage
            ?? app.RunImage
            ?? throw new ContainerizeException(
                Codes.InvalidBuildpack,
                "Nothing names a run image. Pass --base, or add [[run.images]] to the builder."
            );
        return (
            new(app, $"source that {Wording.Count(group.Count, "buildpack")} built", Path.GetFileName(source), null, RunImage)
            {
                Project = tree,
            },
            app
        );
    }
}
