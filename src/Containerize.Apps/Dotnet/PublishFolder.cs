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
        if (ApplicationIn(folder, settings) is not { } name)
        {
            return null;
        }

        var options = ReadIfPresent(Path.Combine(folder, name + ConfigSuffix)).Field("runtimeOptions");
        var dependencies = ReadIfPresent(Path.Combine(folder, $"{name}.deps.json"));
        var framework = options.Text("tfm")?.Split('-')[0].TrimStart("netcoreapp".ToCharArray()) ?? "";
        var rid = dependencies.Field("runtimeTarget").Text("name")?.Split('/').ElementAtOrDefault(1) ?? "";
        var version = VersionOf(name, dependencies);
        return new(new DotnetApp(), $"the published .NET application {name}", name, version, () => DefaultBase(options, framework, rid))
        {
            Defaults =
            [
                new(Known.PublishFolder, folder),
                new(Known.AssemblyName, name),
                new(Known.RuntimeVersion, framework),
                new(Known.RuntimeIdentifier, rid),
                .. Command(name, options, settings).Select(word => new SettingValue(Known.AppCommand, word)),
                .. PublishedFiles(dependencies, name),
            ],
        };
    }

    /// <summary>The only application, or else the one that the user's command names.</summary>
    private static string? ApplicationIn(string folder, SettingValues settings)
    {
        var names = Directory
            .GetFiles(folder, $"*{ConfigSuffix}")
            .Select(file => Path.GetFileName(file)[..^ConfigSuffix.Length])
            .Order(StringComparer.Ordinal)
            .ToList();
        if (names.Count <= 1)
        {
            return names.FirstOrDefault();
        }

        var named = settings.Words(Known.AppCommand).Select(word => ImagePath.Name(word)).ToList();
        return names.Find(name => named.Contains(name) || named.Contains($"{name}.dll"))
            ?? throw new ContainerizeException(
                Codes.NoStartCommand,
                $"'{folder}' holds several applications: {Wording.List(names)}. "
                    + $"Choose one, as in --entrypoint dotnet --entrypoint /app/{names[0]}.dll."
            );
    }

    private static JsonObject ReadIfPresent(string file) => File.Exists(file) ? Json.ParseUserText(UserText.ReadFile(file), file) : [];

    /// <summary>A deps.json lists the application among its libraries, as <c>NAME/VERSION</c>.</summary>
    private static string? VersionOf(string name, JsonObject dependencies)
    {
        var identities = dependencies.Fields("libraries").Select(library => library.Key.Split('/'));
        return identities.FirstOrDefault(identity => identity[0] == name)?.ElementAtOrDefault(1);
    }

    private static bool IsSelfContained(JsonNode? options) => options.Field("includedFrameworks") is not null;

    private static string[] Command(string name, JsonNode? options, SettingValues settings)
    {
        var path = ImagePath.Join(settings.AppFolder(), name);
        if (settings.HasOwnCommand() || settings[Known.DefaultProcess] is not null)
        {
            return [];
        }

        return IsSelfContained(options) ? [path] : ["dotnet", $"{path}.dll"];
    }

    private static string DefaultBase(JsonNode? options, string framework, string rid)
    {
        var frameworks = options.Items("frameworks").Append(options.Field("framework"));
        var shared = frameworks.Any(one => one.Text("name") == "Microsoft.AspNetCore.App") ? "aspnet" : "runtime";
        var repository = IsSelfContained(options) ? "runtime-deps" : shared;
        var variant = rid.Contains("musl", StringComparison.Ordinal) ? "-alpine" : "";
        return $"mcr.microsoft.com/dotnet/{repository}:{framework}{variant}";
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
