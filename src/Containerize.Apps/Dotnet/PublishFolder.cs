using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Dotnet;

/// <summary>A publish folder without its project. Its deps.json and runtimeconfig.json say what MSBuild would have.</summary>
internal static class PublishFolder
{
    private const string ConfigSuffix = ".runtimeconfig.json";

    /// <summary>Null for a folder that holds no published application.</summary>
    public static FoundApp? Find(string folder, SettingValues settings)
    {
        var names = Directory
            .GetFiles(folder, $"*{ConfigSuffix}")
            .Select(file => Path.GetFileName(file)[..^ConfigSuffix.Length])
            .Order(StringComparer.Ordinal)
            .ToList();
        var name =
            names.Count <= 1
                ? names.FirstOrDefault()
                : names.Find(candidate =>
                    settings
                        .Words(Known.AppCommand)
                        .Any(word => ImagePath.Name(word) is var file && (file == candidate || file == $"{candidate}.dll"))
                )
                    ?? throw new ContainerizeException(
                        Codes.NoStartCommand,
                        $"'{folder}' holds several applications: {Wording.List(names)}. Choose one, as in --entrypoint dotnet --entrypoint /app/{names[0]}.dll."
                    );
        if (name is null)
        {
            return null;
        }

        JsonObject Read(string suffix) =>
            Path.Combine(folder, name + suffix) is var file && File.Exists(file) ? Json.ParseUserText(UserText.ReadFile(file), file) : [];
        var (options, dependencies) = (Read(ConfigSuffix).Field("runtimeOptions"), Read(".deps.json"));
        var isSelfContained = options.Field("includedFrameworks") is not null;
        var isWeb = options
            .Items("frameworks")
            .Append(options.Field("framework"))
            .Any(framework => framework.Text("name") == "Microsoft.AspNetCore.App");
        var framework = options.Text("tfm")?.Split('-')[0].TrimStart("netcoreapp".ToCharArray());
        var rid = dependencies.Field("runtimeTarget").Text("name")?.Split('/').ElementAtOrDefault(1);
        var path = ImagePath.Join(settings.AppFolder(), name);
        string[] command =
            settings.HasOwnCommand() || settings[Known.DefaultProcess] is not null ? []
            : isSelfContained ? [path]
            : ["dotnet", $"{path}.dll"];
        return new(
            new DotnetApp(),
            $"the published .NET application {name}",
            name,
            dependencies
                .Fields("libraries")
                .Select(library => library.Key.Split('/'))
                .FirstOrDefault(key => key[0] == name)
                ?.ElementAtOrDefault(1),
            () =>
                $"mcr.microsoft.com/dotnet/{(isSelfContained ? "runtime-deps" : isWeb ? "aspnet" : "runtime")}:{framework}{(rid?.Contains("musl") == true ? "-alpine" : "")}"
        )
        {
            Defaults =
            [
                new(Known.PublishFolder, folder),
                new(Known.AssemblyName, name),
                new(Known.RuntimeVersion, framework ?? ""),
                new(Known.RuntimeIdentifier, rid ?? ""),
                .. command.Select(word => new SettingValue(Known.AppCommand, word)),
                .. PublishedFiles(dependencies, name),
            ],
        };
    }

    private static IEnumerable<SettingValue> PublishedFiles(JsonObject dependencies, string application) =>
        from library in dependencies.Field("targets").Fields(dependencies.Field("runtimeTarget").Text("name") ?? "")
        let identity = library.Key.Split('/')
        let isProject = dependencies.Field("libraries").Field(library.Key).Text("type") == "project"
        where identity is [var id, _] && id != application
        from path in PathsOf(library.Value, isProject)
        select new SettingValue(
            Known.PublishedFile,
            path,
            new Dictionary<string, string>
            {
                ["RelativePath"] = path,
                ["ReferenceSourceTarget"] = isProject ? "ProjectReference" : "",
                ["NuGetPackageId"] = identity[0].Replace("runtimepack.", "", StringComparison.Ordinal),
                ["NuGetPackageVersion"] = identity[1],
            }
        );

    /// <summary>A deps.json names files by their paths in the package; publishing flattens all but the per-runtime ones.</summary>
    private static IEnumerable<string> PathsOf(JsonNode? library, bool isProject) =>
        [
            .. library.Fields("runtime").Concat(library.Fields("native")).Select(file => ImagePath.Name(file.Key)),
            .. library.Fields("runtime").Where(_ => isProject).Select(file => Path.ChangeExtension(ImagePath.Name(file.Key), ".pdb")),
            .. library.Fields("resources").Select(file => $"{file.Value.Text("locale")}/{ImagePath.Name(file.Key)}"),
            .. library.Fields("runtimeTargets").Select(file => file.Key),
        ];
}
