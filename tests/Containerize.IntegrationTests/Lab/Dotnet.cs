namespace Containerize.IntegrationTests.Lab;

/// <summary>The dotnet command, with a package folder and a compiler server that belong to the tests.</summary>
public static class Dotnet
{
    private static readonly Lazy<Command> Prepared = new(() =>
        new Command("dotnet")
            .WithVariable("NUGET_PACKAGES", PreparePackageFolder())
            .WithVariable("UseSharedCompilation", "true")
            .WithVariable("SharedCompilationId", StartCompilerServer())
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

    /// <summary>A compiler that is warm saves each build seconds. One that a build started for itself would outlive the tests.</summary>
    private static string StartCompilerServer()
    {
        var pipe = Path.GetFileName(Workspace.Root);
        var program = Path.Combine(Workspace.BuildFact("CompilerFolder"), "bincore", "VBCSCompiler.dll");
        Workspace.AtEnd(new Command("dotnet", program, $"-pipename:{pipe}").Start().Dispose);
        return pipe;
    }
}
