namespace Containerize.IntegrationTests.Content;

[TestClass]
public sealed class ExtraFileTests : ContentTest
{
    [TestMethod]
    public void Files_folders_and_links_have_their_modes_and_owners()
    {
        Having(Direct(), "a.txt", "conf/sub/b.ini", "conf/c.txt")
            .With("ContainerFile", "a.txt")
            .With("ContainerFile", "a.txt", "TargetPath=/etc/shop/secret", "Mode=0600", "Owner=app")
            .With("ContainerFile", "a.txt", @"TargetPath=\opt\", "Mode=4755", "Owner=7:app")
            .With("ContainerFile", "conf/**/*.ini", "TargetPath=settings/", "Owner=9")
            .With("ContainerDirectory", "/data", "Mode=770", "Owner=app:root")
            .With("ContainerSymlink", "/usr/bin/shop", "LinkTo=/app/a.txt")
            .Run();

        Assert.AreSequenceEqual(
            ["app/App.dll", "app/a.txt", "app/settings/sub/b.ini", "etc/shop/secret", "opt/a.txt", "usr/bin/shop"],
            AddedFiles
        );
        Assert.AreSequenceEqual(
            ["644 0:0", "755 0:0", "600 1654:1654", "4755 7:1654", "644 9:9", "770 1654:0"],
            Stat("/app/a.txt", "/etc/shop", "/etc/shop/secret", "/opt/a.txt", "/app/settings/sub/b.ini", "/data")
        );
        Assert.AreEqual("a.txt", Engine.Shell(Pull(), "cat /bin/shop"));
    }

    [TestMethod]
    public void Odd_names_empty_folders_and_links_of_the_publish_folder_are_kept()
    {
        var longName = $"{new string('d', 120)}/{new string('f', 200)}";
        var build = Having(Direct(), "publish/.env", $"publish/{longName}", "publish/größe 日本.txt", "publish/empty/");
        Require.Linux("make a link without privileges");
        File.CreateSymbolicLink($"{build.Folder}/publish/link", ".env");
        build.Run();

        Assert.AreEqual(
            $"publish/.envpublish/{longName}publish/größe 日本.txt.env",
            Engine.Shell(Pull(), $"cd /app && test -d empty && cat .env {longName} 'größe 日本.txt' && readlink link")
        );
    }

    [TestMethod]
    public void Excludes_leave_files_out_and_make_room_for_a_replacement()
    {
        Having(
                Direct(),
                "publish/App.PDB",
                "publish/de/x.pdb",
                "publish/docs/a/b.md",
                "publish/web.config",
                "publish/de/web.config",
                "other.config"
            )
            .With("ContainerExclude", "**/*.pdb; docs;web.config")
            .With("ContainerFile", "other.config", "TargetPath=web.config")
            .Run();

        Assert.AreSequenceEqual(["app/App.dll", "app/de/web.config", "app/web.config"], AddedFiles);
        Assert.AreEqual("other.config", Added.Single(entry => entry.Path == "app/web.config").Text);
    }

    [TestMethod]
    public void An_own_layer_takes_its_files_and_outlives_other_edits()
    {
        var build = Having(Direct(), "publish/models/a.bin", "publish/b.onnx", "publish/notes.txt")
            .With("ContainerLayer", "models", "Files=models/**;*.onnx")
            .With("ContainerLayer", "unused", "Files=nothing/**");
        build.Run();
        var layer = Pushed().Layers[1..].Single(layer => layer.Files.Contains("app/b.onnx"));
        Assert.AreSequenceEqual(["app/b.onnx", "app/models/a.bin"], layer.Files);
        Assert.HasCount(4, AddedFiles);
        Assert.Contains("CTZ1006: ContainerLayer 'unused'", build.Log.Text);

        build.Write("publish/notes.txt", "edited");
        build.Run();
        Assert.Contains(layer.Digest, Pushed().Layers.Select(other => other.Digest));
    }

    [TestMethod]
    public void The_app_owner_owns_the_app_folder_and_nothing_else()
    {
        Having(Direct(), "publish/sub/a.txt", "b.txt")
            .With("ContainerAppOwner", "app")
            .With("ContainerFile", "b.txt", "Owner=0")
            .With("ContainerFile", "b.txt", "TargetPath=/etc/")
            .Run();

        Assert.AreSequenceEqual(
            ["755 1654:1654", "755 1654:1654", "644 1654:1654", "644 0:0", "755 0:0", "644 0:0"],
            Stat("/app", "/app/sub", "/app/sub/a.txt", "/app/b.txt", "/etc", "/etc/b.txt")
        );
    }

    [TestMethod]
    [DataRow("CTZ5001", "absent.txt", "ContainerFile", "absent.txt")]
    [DataRow("CTZ5001", "*.absent", "ContainerFile", "*.absent")]
    [DataRow("CTZ5002", "/app/App.dll", "ContainerFile", "a.txt", "TargetPath=App.dll")]
    [DataRow("CTZ5002", "/app/App.dll", "ContainerFile", "a.txt", "TargetPath=App.dll/a")]
    [DataRow("CTZ5002", "/tmp", "ContainerFile", "a.txt", "TargetPath=/tmp")]
    [DataRow("CTZ5002", "/lib", "ContainerFile", "a.txt", "TargetPath=/lib")]
    [DataRow("CTZ5002", "/etc/passwd", "ContainerDirectory", "/etc/passwd")]
    [DataRow("CTZ5002", "'/'", "ContainerSymlink", "/", "LinkTo=a")]
    [DataRow("CTZ5003", "../../a", "ContainerFile", "a.txt", "TargetPath=../../a")]
    [DataRow("CTZ5003", ".wh.passwd", "ContainerFile", "a.txt", "TargetPath=/etc/.wh.passwd")]
    [DataRow("CTZ5004", "nobody", "ContainerFile", "a.txt", "Owner=nobody")]
    [DataRow("CTZ5004", "staff", "ContainerAppOwner", "app:staff")]
    [DataRow("CTZ5004", "-1", "ContainerAppOwner", "-1")]
    [DataRow("CTZ1001", "rwx", "ContainerFile", "a.txt", "Mode=rwx")]
    [DataRow("CTZ1001", "888", "ContainerDirectory", "/data", "Mode=888")]
    [DataRow("CTZ1001", "LinkTo", "ContainerSymlink", "link")]
    [DataRow("CTZ1001", "Files", "ContainerLayer", "models")]
    [DataRow("CTZ1001", "[z-a]", "ContainerExclude", "[z-a]")]
    [DataRow("CTZ1001", "data", "ContainerVolume", "data")]
    [DataRow("CTZ1001", "SIGNOPE", "ContainerStopSignal", "SIGNOPE")]
    [DataRow("CTZ1001", "soon", "ContainerHealthcheck", "true", "Interval=soon")]
    [DataRow("CTZ1001", "many", "ContainerHealthcheck", "true", "Retries=many")]
    [DataRow("CTZ1001", "/health", "ContainerHealthcheckUrl", "/health")]
    [DataRow("CTZ1001", "merge", "ContainerEnvironmentVariable", "A", "Action=merge")]
    public void A_bad_setting_is_named_and_nothing_is_tagged(
        string code,
        string named,
        string setting,
        string value,
        params string[] metadata
    )
    {
        Having(Direct(), "a.txt").With(setting, value, metadata).AssertError(code, named);
        Assert.IsEmpty(Registry.Tags(Repository));
    }
}
