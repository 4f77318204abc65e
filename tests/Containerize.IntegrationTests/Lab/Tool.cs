namespace Containerize.IntegrationTests.Lab;

/// <summary>The containerize command, installed from its package as a user would.</summary>
public static class Tool
{
    private static readonly Lazy<string> Installed = new(() =>
    {
        var folder = Workspace.NewFolder("tool");
        (
            Dotnet.Command(
                "tool",
                "install",
                "Containerize.Cli",
                "--version",
                Feed.Version,
                "--source",
                Feed.Folder,
                "--tool-path",
                folder
            ) with
            {
                Folder = folder,
            }
        ).Run();
        return Path.Combine(folder, OperatingSystem.IsWindows() ? "containerize.exe" : "containerize");
    });

    public static Command Command(params IEnumerable<string> arguments) =>
        Dotnet.Command() with
        {
            Program = Installed.Value,
            Arguments = [.. arguments],
        };
}
