using Containerize.IntegrationTests.Content;

namespace Containerize.IntegrationTests.PlainFiles;

[TestClass]
public sealed class PlainFileTests : ContentTest
{
    [TestMethod]
    [DataRow("", "a.log docs/b.log docs/c.md")]
    [DataRow("*.log", "docs/b.log docs/c.md")]
    [DataRow("**/*.log", "docs/c.md")]
    [DataRow("# note\r\n/docs/\r\n!docs/c.md", "a.log docs/c.md")]
    [DataRow("!.env", ".env a.log docs/b.log docs/c.md")]
    [DataRow("*\n!docs", "docs/b.log docs/c.md")]
    public void IgnoreRulesAndSecretsDecideWhatIsKept(string rules, string kept)
    {
        var build = Having(Site(), "site/a.log", "site/docs/b.log", "site/docs/c.md", "site/.env", "site/docs/.npmrc", "site/.git/HEAD");
        build.Write("site/.dockerignore", rules);
        build.Run();
        Assert.AreEqual(kept, string.Join(' ', AddedFiles.Select(path => path["app/".Length..]).Except([".dockerignore"])));
        Assert.Contains("docs/.npmrc", build.Log.Text);
    }

    [TestMethod]
    public void AnArchiveInTheInputStaysOutOfTheNextImage()
    {
        var build = Having(Site("scratch"), "site/a.txt").With("ContainerArchiveOutputPath", "site/out/image.tar");
        build.Run();
        var first = Sha256.OfFile($"{build.Folder}/site/out/image.tar");
        build.Run();
        Assert.AreEqual(first, Sha256.OfFile($"{build.Folder}/site/out/image.tar"));
    }

    [TestMethod]
    public void OneFolderBuildsForSeveralPlatforms()
    {
        Having(Site("scratch"), "site/a.txt").With("ContainerRuntimeIdentifiers", "linux-x64;linux-arm64").Run();
        Assert.AreEqual(
            "amd64 arm64",
            string.Join(' ', Pushed().Images.Select(image => image.Configuration.Text("architecture")).Order(StringComparer.Ordinal))
        );
    }

    [TestMethod]
    public void AStaticProgramRunsOnScratchAsNonRoot()
    {
        var busybox = Require.Tool("busybox");
        Require.That(new Command("ldd", busybox).TryRun().ExitCode != 0, "It takes a static busybox.");
        Direct(baseImage: "scratch").Of(busybox).Run();
        Assert.IsGreaterThan(0, int.Parse(Engine.Run(Pull(), "id", "-u"), System.Globalization.CultureInfo.InvariantCulture));
    }

    private DirectBuild Site(string? baseImage = null) => Direct(baseImage: baseImage).Of("site").With("ContainerAppType", "files");
}
