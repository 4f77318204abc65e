using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Containerize.IntegrationTests.Sources;

[TestClass]
public sealed class LocalBaseTests : LabTest
{
    [TestMethod]
    public void What_docker_and_skopeo_write_serves_as_a_base()
    {
        var (remote, folder, name) = ($"{Registry.Host}/{BaseImages.Busybox}", Workspace.NewFolder(), Workspace.UniqueName("local"));
        Engine.Docker("tag", Engine.Pull(remote), $"{name}:1").Run();
        Engine.Docker("save", "--output", $"{folder}/saved.tar", $"{name}:1").Run();
        Peers.Skopeo("copy", "--src-tls-verify=false", $"docker://{remote}", $"oci:{folder}/layout:one").Run();
        Peers.Skopeo("copy", "--dest-compress-format=zstd", $"oci:{folder}/layout:one", $"oci-archive:{folder}/oci.tar:one").Run();
        using (var gzip = new GZipStream(File.Create($"{folder}/saved.tgz"), CompressionLevel.Fastest))
        {
            gzip.Write(File.ReadAllBytes($"{folder}/saved.tar"));
        }

        var expected = Registry.Image("base/busybox", "1").Configuration["rootfs"]!["diff_ids"].Strings().Single();
        foreach (
            var source in (string[])
                [
                    $"tar://{folder}/saved.tar",
                    $"tar://{folder}/saved.tgz:{name}",
                    $"tar://{folder}/oci.tar:one",
                    $"oci://{folder}/layout",
                    $"docker://{name}:1",
                ]
        )
        {
            Direct(baseImage: source).Run();
            Assert.AreEqual(expected, Pushed().Configuration["rootfs"]!["diff_ids"].Strings()[0], source);
        }

        Assert.AreEqual("the application", Engine.Shell(Pull(), "cat /app/App.dll"));
        Direct(baseImage: $"docker://{name}:2").AssertError("CTZ2001", $"{name}:2");
    }

    [TestMethod]
    public void An_old_archive_with_several_images_and_a_linked_layer()
    {
        var layer = new LayerBuilder().File("marker", "old").Build();
        var config = new JsonObject
        {
            ["os"] = "linux",
            ["architecture"] = BaseImages.Platform[6..],
            ["future"] = 1,
            ["config"] = JsonNode.Parse("""{ "Env": ["A=1", "A=2"], "StopSignal": "SIGINT" }"""),
            ["rootfs"] = new JsonObject { ["diff_ids"] = new JsonArray(layer.DiffId, layer.DiffId) },
        };
        var bundle = new LayerBuilder()
            .File("c.json", config.ToJsonString())
            .File("a/layer.tar", layer.Gzip)
            .Link("b/layer.tar", "../a/layer.tar")
            .File(
                "manifest.json",
                """
                [{ "Config": "c.json", "RepoTags": ["one:1"], "Layers": ["a/layer.tar", "b/layer.tar"] },
                 { "Config": "absent.json", "RepoTags": ["team/two:latest"], "Layers": [] }]
                """
            )
            .Build()
            .Gzip;
        var path = Path.Combine(Workspace.NewFolder(), "bundle.tar.gz");
        File.WriteAllBytes(path, bundle);

        Direct(baseImage: $"tar://{path}:one").Run();

        Assert.AreSequenceEqual(["marker", "marker", "app/App.dll"], Pushed().Layers.SelectMany(stored => stored.Files));
        Assert.AreEqual(
            (1, "SIGINT", "A=2"),
            ((int)Pushed().Configuration["future"]!, Pushed().Config.Text("StopSignal"), Pushed().Config["Env"].Strings().Single())
        );
        Direct(baseImage: $"tar://{path}").AssertError("CTZ2006", "one:1", "team/two:latest");
        Direct(baseImage: $"tar://{path}:three").AssertError("CTZ2001", "one:1");
        Direct(baseImage: $"tar://{path}:team/two").AssertError("CTZ2003", "absent.json");
    }

    [TestMethod]
    [DataRow(".tar")]
    [DataRow(".tar.gz")]
    public void An_archive_that_is_cut_anywhere_is_refused(string extension)
    {
        var archive = Direct(baseImage: "scratch").With("ContainerArchiveOutputPath", $"base{extension}").Run().ArchivePath!;
        var whole = File.ReadAllBytes(archive);
        var contentEnd = extension == ".tar" ? whole.Length - 1024 : whole.Length - 40;
        Direct(baseImage: $"tar://{archive}").Run();

        for (var length = 0; length <= contentEnd; length += extension == ".tar" ? 256 : 50)
        {
            File.WriteAllBytes(archive, whole[..length]);
            Direct(baseImage: $"tar://{archive}").AssertError("CTZ4007", archive);
        }
    }

    [TestMethod]
    public void A_layout_keeps_its_other_tags_and_is_oci()
    {
        var build = Direct().With("ContainerLayoutOutputPath", "layout");
        build.With("ContainerImageTags", "old;moved").Run();
        build.Write("publish/App.dll", "edited");

        var result = build.With("ContainerImageTag", "moved").Run();

        JsonNode Inspect(string tag) => JsonNode.Parse(Peers.Skopeo("inspect", $"oci:{build.Folder}/layout:{tag}").Run().Output)!;
        Assert.AreEqual(result.Images.Root.Digest.ToString(), Inspect("moved").Text("Digest"));
        Assert.AreNotEqual(Inspect("old").Text("Digest"), Inspect("moved").Text("Digest"));
        Assert.AreEqual(MediaTypeSet.Oci.Manifest, result.Images.Root.Descriptor.MediaType);
        Assert.AreSequenceEqual(["reused", "written"], result.ToJson()["layers"].Items().Select(layer => layer.Text("action")));
        Assert.IsEmpty(Registry.Tags(Repository));
    }

    [TestMethod]
    public void An_archive_entry_cannot_leave_its_root()
    {
        var path = Path.Combine(Workspace.NewFolder(), "evil.tar");
        using (var tar = new TarWriter(File.Create(path)))
        {
            tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, "blobs/../../outside"));
        }

        Direct(baseImage: $"tar://{path}").AssertError("CTZ5003", "../outside");
    }
}
