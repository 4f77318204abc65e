using System.Globalization;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;

namespace Containerize.Apps.Dotnet;

/// <summary>A .NET project's publish folder. The folder says what goes in; MSBuild only says where each file came from.</summary>
internal sealed class DotnetApp : IApp
{
    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, CancellationToken cancellation)
    {
        var folder = settings.Path(Known.PublishFolder)!;
        if (!Directory.Exists(folder))
        {
            throw new ContainerizeException(
                Codes.MissingSource, $"The publish folder '{folder}' does not exist. Use 'dotnet publish -t:PublishContainer', which publishes first.");
        }

        var (appFolder, assemblyName) = (settings.AppFolder(), settings[Known.AssemblyName]!);
        var origins = FileOrigin.FromMSBuild(settings[Known.PublishedFile]);
        var layers = SourceFolder.FollowOuterLinks(SourceFolder.Read(folder, settings), folder)
            .GroupBy(file => (origins.GetValueOrDefault(file.Path) ?? FileOrigin.OfOwnFile(file, assemblyName)).Kind, file => file.Under(appFolder))
            .OrderBy(files => files.Key)
            .Select(files => new LayerPlan(LayerName(files.Key), [.. files]));

        // As the SDK writes it, with its trailing slash if it has one.
        var workingDirectory = settings[Known.WorkingDirectory] is ['/', ..] given ? given : appFolder;
        return Task.FromResult(new ImagePlan(appFolder, [.. layers], new() { WorkingDirectory = workingDirectory, FollowsBaseConventions = true })
        {
            // The SDK gives the files to a ContainerUser that is a bare number, and applications that write beside them rely on it.
            AppOwner = int.TryParse(settings[Known.User], NumberStyles.None, CultureInfo.InvariantCulture, out var user) ? $"{user}:0" : null,
        });
    }

    private static string LayerName(OriginKind kind) => kind switch
    {
        OriginKind.Runtime => "runtime",
        OriginKind.Package => "packages",
        OriginKind.PrereleasePackage => "pre-release packages",
        OriginKind.Project => "projects",
        OriginKind.Content => "content",
        _ => "app",
    };
}
