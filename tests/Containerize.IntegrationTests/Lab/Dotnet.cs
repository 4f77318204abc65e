namespace Containerize.IntegrationTests.Lab;

/// <summary>The dotnet command, with a package folder that belongs to the tests.</summary>
public static class Dotnet
{
    private static readonly Lazy<Command> Prepared = new(() =>
        new Command("dotnet").WithVariable("NUGET_PACKAGES", PreparePackageFolder())
    );

    public static Command Command(params IEnumerable<string> arguments) => Prepared.Value.With(arguments);

    /// <summary>Downloads are kept between runs. Our own packages are not: they change while their version stays.</summary>
    private static string PreparePackageFolder()
    {
        var folder = Directory.CreateDirectory(Path.Combine(Workspace.RepositoryRoot, "artifacts", "test-packages"));
        foreach (var ours in folder.GetDirectories("containerize.*"))
        {
            ours.Delete(recursive: true);
        }

        return folder.FullName;
    }
}
