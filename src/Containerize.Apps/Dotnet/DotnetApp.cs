using System.Globalization;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;

namespace Containerize.Apps.Dotnet;

/// <summary>A .NET project's publish folder. The folder says what goes in; MSBuild only says where each file came from.</summary>
internal sealed class DotnetApp : IApp
{
    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        var folder = settings.Path(Known.PublishFolder)!;
        if (!Directory.Exists(folder))
        {
            throw new ContainerizeException(
                Codes.MissingSource,
                $"The publish folder '{folder}' does not exist. Use 'dotnet publish -t:PublishContainer', which publishes first."
            );
        }

        var runtimes = settings.Flag(Known.KeepAllRuntimes) ? null : new RuntimeFolders(runtime, settings[Known.BaseImage] ?? "");
        var files = SourceFolder
            .FollowOuterLinks(SourceFolder.Read(folder, settings), folder)
            .Where(file => runtimes?.CanLoad(file.Path) != false);
        var appFolder = settings.AppFolder();
        var layers = Layers(
            EndpointsManifest.AlignWithFiles([.. files]),
            FileOrigin.FromMSBuild(settings[Known.PublishedFile]),
            settings[Known.AssemblyName]!,
            appFolder
        );

        // As the SDK writes it, with its trailing slash if it has one.
        var workingDirectory = settings[Known.WorkingDirectory] is ['/', ..] given ? given : appFolder;
        var config = new ConfigChanges { WorkingDirectory = workingDirectory, FollowsBaseConventions = true };
        return Task.FromResult(new ImagePlan(appFolder, layers, config) { AppOwner = Owner(settings) });
    }

    /// <summary>The SDK gives the files to a ContainerUser that is a bare number, and applications that write there rely on it.</summary>
    private static string? Owner(SettingValues settings) =>
        int.TryParse(settings[Known.User], NumberStyles.None, CultureInfo.InvariantCulture, out var user) ? $"{user}:0" : null;

    private static List<LayerPlan> Layers(
        IEnumerable<FileEntry> files,
        Dictionary<string, FileOrigin> origins,
        string assemblyName,
        string appFolder
    )
    {
        var byKind = files.ToLookup(file => (origins.GetValueOrDefault(file.Path) ?? FileOrigin.OfOwnFile(file, assemblyName)).Kind);
        LayerPlan Layer(string name, OriginKind kind) => new(name, [.. byKind[kind].Select(file => file.Under(appFolder))]);

        return
        [
            Layer("runtime", OriginKind.Runtime),
            .. DependencyLayers.Split(
                byKind[OriginKind.Package].GroupBy(file => origins[file.Path].Package!, file => file.Under(appFolder))
            ),
            Layer("pre-release packages", OriginKind.PrereleasePackage),
            Layer("projects", OriginKind.Project),
            Layer("content", OriginKind.Content),
            Layer("app", OriginKind.App),
        ];
    }
}
