using Containerize.IntegrationTests.Lab;

namespace Containerize.IntegrationTests.CommandLine;

[TestClass]
public sealed class BuildCommandTests : LabTest
{
    private readonly string _folder = Workspace.NewFolder();

    [TestMethod]
    public void UpdateLockPinsTheBase()
    {
        Build("--layout", "layout", "--update-lock").Run();

        Assert.Contains(Registry.Image("base/busybox", "1").Digest, File.ReadAllText($"{_folder}/containerize.lock"));
    }

    [TestMethod]
    [DataRow("CTZ1002", "Did you mean ContainerUser?", "-p", "ContainerUsr=1")]
    [DataRow("CTZ1002", "Did you mean --label?", "--labl", "a=b")]
    [DataRow("CTZ1002", "Did you mean --label?", "--labl=a=b")]
    [DataRow("CTZ1002", "Did you mean Value?", "-i", "ContainerLabel=a;Valu=b")]
    [DataRow("CTZ1001", "'second'", "second")]
    [DataRow("CTZ1001", "--tar FILE")]
    public void MistakeIsExplained(string code, string hint, params string[] arguments)
    {
        var outcome = Build(arguments).TryRun();

        outcome.AssertError(code, hint);
        Assert.AreEqual((2, ""), (outcome.ExitCode, outcome.Output));
    }

    [TestMethod]
    public void HelpHasExamples() => Assert.Contains("Examples:\n  containerize build ", Cli("build", "--help").Run().Output);

    private Command Build(params string[] arguments)
    {
        Workspace.Write(_folder, "site/page.txt", "hello");
        var command = Cli("build", "site", "--type", "files", "--base", $"{Registry.Host}/{BaseImages.Busybox}", "--entrypoint", "cat", "--arg", "page.txt");
        return command.With(arguments) with { Folder = _folder };
    }
}
