namespace Containerize.IntegrationTests.Lab;

/// <summary>The dotnet command, with a package folder and a compiler server that belong to the tests.</summary>
public static class Dotnet
{
    private static readonly Lazy<Command> Prepared = new(() =>
    {
        // A warm compiler saves seconds on each build. Its name is ours alone, so stopping it disturbs nobody else.
        var compiler = Path.GetFileName(Workspace.Root);
        Workspace.AtEnd(() => new Command("dotnet", Workspace.BuildFact("CompilerServer"), "-shutdown", $"-pipename:{compiler}").Run());
        return new Command("dotnet")
            .WithVariable("NUGET_PACKAGES", PreparePackageFolder())
            .WithVariable("UseSharedCompilation", "true")
            .WithVariable("SharedCompilationId", compiler)
            .WithVariable("UseRazorBuildServer", "false");
    });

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
