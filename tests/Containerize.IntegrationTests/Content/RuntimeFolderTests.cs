namespace Containerize.IntegrationTests.Content;

[TestClass]
public sealed class RuntimeFolderTests : ContentTest
{
    [TestMethod]
    public void Files_for_other_systems_are_left_out_unless_all_are_asked_for()
    {
        var build = Having(Direct(), "publish/runtimes/win-x64/native/a.dll", "publish/runtimes/unix/lib/a.dll");
        build.Run();
        Assert.AreSequenceEqual(["app/App.dll", "app/runtimes/unix/lib/a.dll"], AddedFiles);
        build.With("ContainerKeepAllRuntimes", "true").Run();
        Assert.Contains("app/runtimes/win-x64/native/a.dll", AddedFiles);
    }
}
