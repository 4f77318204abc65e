using System.Text.Json.Nodes;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Cli.Arguments;
using Containerize.Core.Machine;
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
        if (settings[Known.AppType] is not (null or "dotnet") || settings.RunsBuildpacks())
        {
            return null;
        }

        if (!Directory.Exists(input))
        {
            return File.Exists(input) && (IsProjectFile(input) || Path.GetExtension(input) == ".cs") ? input : null;
        }

        var projects = Directory.GetFiles(input).Where(IsProjectFile).ToList();
        if (projects.Count > 1)
        {
            var names = Wording.List(projects.Select(file => Path.GetFileName(file)).Order());
            throw new ContainerizeException(Codes.UnknownInput, $"'{input}' holds several projects: {names}. Name the one to build.");
        }

        return projects.FirstOrDefault();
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
        SettingArguments.RefuseMistyped(others.Keys);
        var dotnet = ExternalProgram.Find("dotnet", surroundings.Environment)
            ?? throw new ContainerizeException(
                Codes.PublishFailed,
                $"Building '{path}' needs the .NET SDK, and 'dotnet' is not on the PATH. Install it, or give a publish folder."
            );

        using var scratch = ScratchFolder.Temporary();
        var targets = Path.Combine(scratch.Path, "containerize.targets");
        var resultFile = settings.Path(Known.ResultFile) ?? Path.Combine(scratch.Path, "result.json");
        MSBuildInputs.Targets(settings).Save(targets);
        string[] arguments =
        [
            "publish",
            path,
            "-tl:off",
            "-nologo",
            "-nodeReuse:false",
            verbose ? "-v:normal" : "-v:minimal",
            updateLock ? "-t:UpdateContainerLock,PublishContainer" : "-t:PublishContainer",
            .. others.Select(other => MSBuildInputs.Argument(other.Key, other.Value)),
            .. MSBuildInputs.Arguments(settings),
            MSBuildInputs.Argument(Known.ResultFile.Name, resultFile),
            MSBuildInputs.Argument("CustomAfterDirectoryBuildTargets", targets),
        ];
        var run = await (dotnet with { OnLine = surroundings.Log.Info }).RunAsync(arguments, cancellation);
        return ReadResult(run.ExitCode, resultFile);
    }

    private JsonObject ReadResult(int exitCode, string resultFile)
    {
        if (exitCode != 0)
        {
            throw new ContainerizeException(Codes.PublishFailed, $"'dotnet publish' failed for '{path}'. Its messages above say why.");
        }

        if (!File.Exists(resultFile))
        {
            throw new ContainerizeException(
                Codes.PublishFailed,
                $"'{path}' gave no result. It is a library, or its image was left to the .NET SDK; the messages above say which."
            );
        }

        return Json.ParseUserText(UserText.ReadFile(resultFile), resultFile);
    }

    private static bool IsProjectFile(string file) => Extensions.Contains(Path.GetExtension(file));
}
