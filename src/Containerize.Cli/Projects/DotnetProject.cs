using System.Text.Json.Nodes;
using System.Xml.Linq;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Cli.Projects;

/// <summary>
/// Builds a .NET project by running its own PublishContainer, with the targets that the package would have brought. The
/// project is not edited, its hooks run, and the digest is the package's.
/// </summary>
internal sealed class DotnetProject(string path, Surroundings surroundings)
{
    private static readonly string[] Extensions = [".csproj", ".fsproj", ".vbproj"];

    /// <summary>Null if the deliverable is something else.</summary>
    public static string? Find(SettingValues settings)
    {
        var input = settings.Path(Known.Deliverable) ?? settings.Folder;
        var projects =
            settings[Known.AppType] is not (null or "dotnet") || SourceBuild.IsWanted(settings) ? []
            : Directory.Exists(input) ? Array.FindAll(Directory.GetFiles(input), file => Extensions.Contains(Path.GetExtension(file)))
            : File.Exists(input) && Extensions.Append(".cs").Contains(Path.GetExtension(input)) ? [input]
            : [];
        return projects.Length <= 1
            ? projects.FirstOrDefault()
            : throw new ContainerizeException(
                Codes.UnknownInput,
                $"'{input}' holds several projects: {Wording.List(projects.Select(file => Path.GetFileName(file)).Order())}. Name the one to build."
            );
    }

    /// <param name="others">MSBuild properties, such as Configuration.</param>
    public async Task<JsonObject> PublishAsync(
        SettingValues settings,
        Dictionary<string, string> others,
        bool updateLock,
        bool verbose,
        CancellationToken cancellation
    )
    {
        var ours = Known.All.Where(setting => setting.IsPublic).Select(setting => setting.Name).ToList();
        SettingArguments.Refuse(
            others.Where(other =>
                other.Key.StartsWith("Contain", StringComparison.OrdinalIgnoreCase)
                && other.Key is not ("ContainerImageName" or "ContainerFamily")
                && Suggestion.Nearest(other.Key, ours) is not null
            )
        );
        var dotnet = ExternalProgram.Find("dotnet", surroundings.Environment)
            ?? throw new ContainerizeException(
                Codes.PublishFailed,
                $"Building '{path}' needs the .NET SDK, and 'dotnet' is not on the PATH. Install it, or give a publish folder."
            );

        using var scratch = ScratchFolder.Temporary();
        var (targets, resultFile) = (
            Path.Combine(scratch.Path, "containerize.targets"),
            settings.Path(Known.ResultFile) ?? Path.Combine(scratch.Path, "result.json")
        );
        Targets(settings).Save(targets);
        var properties = others
            .Concat(Properties(settings))
            .Append(new(Known.ResultFile.Name, resultFile))
            .Append(new("CustomAfterDirectoryBuildTargets", targets));
        var run = await (dotnet with { OnLine = surroundings.Log.Info }).RunAsync(
            [
                "publish",
                path,
                "-tl:off",
                "-nologo",
                "-nodeReuse:false",
                verbose ? "-v:normal" : "-v:minimal",
                updateLock ? "-t:UpdateContainerLock,PublishContainer" : "-t:PublishContainer",
                .. properties.Select(property => $"-p:{property.Key}={Escape(property.Value)}"),
            ],
            cancellation
        );
        return run.ExitCode == 0 && File.Exists(resultFile)
            ? Json.ParseUserText(UserText.ReadFile(resultFile), resultFile)
            : throw new ContainerizeException(
                Codes.PublishFailed,
                run.ExitCode == 0
                    ? $"'{path}' gave no result. It is a library, or its image was left to the .NET SDK; the messages above say which."
                    : $"'dotnet publish' failed for '{path}'. Its messages above say why."
            );
    }

    private static IEnumerable<KeyValuePair<string, string>> Properties(SettingValues settings) =>
        settings
            .All.Where(value => value.Setting is Property && value.Setting != Known.Deliverable)
            .SelectMany(value =>
                value.Setting != Known.RuntimeIdentifiers ? [new(value.Setting.Name, Absolute(value, settings))]
                : settings.List(Known.RuntimeIdentifiers).Select(RuntimeIdentifier).ToList() is [_, _, ..] several
                    ? [new("RuntimeIdentifiers", string.Join(';', several)), new(value.Setting.Name, string.Join(';', several))]
                : new KeyValuePair<string, string>[] { new("RuntimeIdentifier", RuntimeIdentifier(value.Value)) }
            );

    private static string RuntimeIdentifier(string platform) =>
        !platform.Contains('/')
            ? platform
            : $"linux-{RuntimeId.Parse(platform).Platform switch { { Architecture: "amd64" } => "x64", { Architecture: "386" } => "x86", Platform other => other.Architecture }}";

    /// <summary>Items come after the project's own and so win; a command's words replace the project's.</summary>
    private static XElement Targets(SettingValues settings) =>
        new(
            "Project",
            new XElement(
                "PropertyGroup",
                new XAttribute("Condition", "'$(_ContainersTargetsDir)' == ''"),
                new XElement("_ContainerizeTasks", Escape(Path.Combine(AppContext.BaseDirectory, "Containerize.Tasks.dll")))
            ),
            new XElement(
                "Import",
                new XAttribute("Project", Escape(Path.Combine(AppContext.BaseDirectory, "msbuild", "Containerize.Sdk.targets"))),
                new XAttribute(
                    "Condition",
                    "'$(_ContainersTargetsDir)' == '' and '$(UsingMicrosoftNETSdk)' == 'true' and '$(IsCrossTargetingBuild)' != 'true'"
                )
            ),
            new XElement(
                "ItemGroup",
                settings
                    .All.Where(value => value.Setting is ItemList)
                    .GroupBy(value => value.Setting)
                    .Select(list =>
                        new object[]
                        {
                            list.Key.PerPlatform
                                ? new[] { new XElement(list.Key.Name, new XAttribute("Remove", $"@({list.Key.Name})")) }
                                : [],
                            list.Select(item => new XElement(
                                list.Key.Name,
                                new XAttribute("Include", Escape(Absolute(item, settings))),
                                item.Metadata?.Select(metadata => new XElement(metadata.Key, Escape(metadata.Value)))
                            )),
                        }
                    )
            )
        );

    /// <summary>On a command line a path starts at the shell's folder, and in MSBuild at the project's.</summary>
    private static string Absolute(SettingValue value, SettingValues settings) =>
        value.Setting.IsPath && value.Value.Length > 0 ? settings.FullPath(value.Value)
        : value.Setting == Known.BaseImage && value.Value.Split("://", 2) is [("tar" or "oci") and var scheme, var location]
            // The image's name may follow the path, and Windows would turn its slashes around.
            ? $"{scheme}://{settings.FullPath(location).Replace(Path.DirectorySeparatorChar, '/')}"
        : value.Value;

    private static string Escape(string text) =>
        string.Concat(text.Select(c => "%$@';?*,\"()".Contains(c) || c <= ' ' ? $"%{(int)c:X2}" : $"{c}"));
}
