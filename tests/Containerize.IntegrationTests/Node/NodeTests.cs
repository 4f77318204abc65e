using Containerize.Apps.Node;
using Containerize.Core.Diagnostics;
using Containerize.IntegrationTests.Content;

namespace Containerize.IntegrationTests.Node;

[TestClass]
public sealed class NodeTests : ContentTest
{
    [TestMethod]
    public void OnlyProductionDependenciesAndTheirProgramsAreKept()
    {
        var build = Project("""{ "dependencies": { "a": "1" }, "devDependencies": { "lint": "1" } }""");
        build.Write("web/node_modules/a/package.json", """{ "name": "a", "bin": "index.js" }""");
        build.Write("web/node_modules/lint/package.json", """{ "name": "lint", "bin": "index.js" }""");
        Having(build, "web/node_modules/a/index.js", "web/node_modules/lint/index.js", "web/.npmrc");
        Link(build, "web/node_modules/.bin/lint", "../lint/index.js");
        build.Run();
        Assert.AreEqual(
            "app/node_modules/.bin/a app/node_modules/a/index.js app/node_modules/a/package.json",
            string.Join(' ', Pushed().Layers[1].Files)
        );
        Assert.AreEqual("app/index.js app/package.json", string.Join(' ', Pushed().Layers[2].Files));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void APnpmLayoutRunsAsNonRoot(bool onHost)
    {
        Require.Tool("node");
        var build = Project("""{ "dependencies": { "a": "1" } }""", onHost ? "host://node" : $"{Registry.Host}/{NodeBase.Image}");
        build.Write("web/index.js", "console.log(require('a'), process.env.NODE_ENV, process.pid, process.getuid() > 0)");
        build.Write("web/node_modules/.pnpm/a@1/node_modules/a/index.js", "module.exports = 'linked'");
        Link(build, "web/node_modules/a", ".pnpm/a@1/node_modules/a");
        build.Run();
        Assert.AreEqual("linked production 1 true", Engine.Run(Pull()));
    }

    [TestMethod]
    [DataRow("""{ "scripts": { "start": "PORT=1 node --no-warnings index.js" } }""", """["node","--no-warnings","index.js"]""")]
    [DataRow("""{ "main": "index" }""", """["node","index.js"]""")]
    [DataRow("""{ "scripts": { "start": "tsc && node out.js" } }""", """["node","index.js"]""")]
    public void TheCommandComesFromStartOrMain(string package, string command)
    {
        Project(package).Run();
        Assert.AreEqual(command, Pushed().Config["Entrypoint"]!.ToJsonString());
    }

    [TestMethod]
    public void AWorkspaceMemberBringsOnlyTheSiblingsThatItNeeds()
    {
        var build = Having(Project("""{ "dependencies": { "lib": "*" } }"""), "lib/index.js", "other/index.js");
        build.Write("package.json", """{ "workspaces": ["web", "lib", "other"] }""");
        Link(build, "node_modules/lib", "../lib");
        build.Run();
        Assert.AreEqual("app/lib/index.js app/node_modules/lib app/web/index.js app/web/package.json", string.Join(' ', AddedFiles));
    }

    [TestMethod]
    public void ATarballGivesTheLayersOfItsFolder()
    {
        var build = Project("{}");
        build.Run();
        var layer = Pushed().Layers[^1].Digest;
        new Command("tar", "-czf", $"{build.Folder}/web.tgz", "-C", build.Folder, "web").Run();
        Direct().Of($"{build.Folder}/web.tgz").With("ContainerImageTag", "packed").Run();
        Assert.AreEqual(layer, Pushed("packed").Layers[^1].Digest);
    }

    [TestMethod]
    public void AMissingDependencyIsNamed() =>
        Project("""{ "dependencies": { "absent": "1" } }""").AssertError(Codes.MissingDependency, "absent");

    [TestMethod]
    public void ALinkOutOfTheProjectIsRefused()
    {
        var build = Having(Project("""{ "dependencies": { "a": "1" } }"""), "outside/index.js");
        Link(build, "web/node_modules/a", "../../outside");
        build.AssertError(Codes.InvalidPath, "node_modules/a");
    }

    [TestMethod]
    [DataRow(null, "24")]
    [DataRow(">=18", "24")]
    [DataRow("^20.1.0", "20")]
    [DataRow("18 || 20", "20")]
    [DataRow(">=18 <22", "20")]
    public void TheBaseFollowsTheRange(string? range, string tag) =>
        Assert.AreEqual($"docker.io/library/node:{tag}-slim", NodeBases.For(range));

    private static void Link(DirectBuild build, string name, string target)
    {
        Require.Linux("make symbolic links");
        var path = Path.Combine(build.Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.CreateSymbolicLink(path, target);
    }

    private DirectBuild Project(string package, string? baseImage = null)
    {
        var build = Having(Direct(baseImage: baseImage).Of("web"), "web/index.js");
        build.Write("web/package.json", package);
        return build;
    }
}
