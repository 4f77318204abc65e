namespace Containerize.IntegrationTests.Content;

[TestClass]
public sealed class RuntimeSettingTests : LabTest
{
    [TestMethod]
    public void Volumes_annotations_signal_and_variables_reach_the_image()
    {
        var build = Direct(
                baseImage: $"{Registry.Host}/{BaseImages.Push("runtime", """{ "Env": ["A=a", "B=b", "C=c", "D=d"], "Volumes": { "/old": {} } }""")}"
            )
            .With("ContainerVolume", "/data/")
            .With("ContainerStopSignal", "sigint")
            .With("ContainerAnnotation", "team", "Value=shop")
            .With("ContainerAnnotation", "list", "Value=all", "Scope=Index")
            .With("ContainerEnvironmentVariable", "A", "Value=1")
            .With("ContainerEnvironmentVariable", "B", "Value=2", "Action=default")
            .With("ContainerEnvironmentVariable", "C", "Value=3", "Action=Append", "Delimiter=:")
            .With("ContainerEnvironmentVariable", "D", "Value=4", "Action=prepend")
            .With("ContainerEnvironmentVariable", "E", "Value=5", "Action=default")
            .With("ContainerEnvironmentVariable", "F", "Value=6", "Action=append", "Delimiter=:");
        build.Run();

        var image = Pushed();
        Assert.AreSequenceEqual(["A=1", "B=b", "C=c:3", "D=4d", "E=5", "F=6"], image.Config["Env"].Strings());
        Assert.AreEqual("""{"/data":{},"/old":{}}""", image.Config["Volumes"]!.ToJsonString());
        Assert.AreEqual("SIGINT", image.Config.Text("StopSignal"));
        Assert.AreEqual(MediaTypeSet.Oci.Manifest, image.MediaType);
        Assert.AreEqual("shop", image.Manifest["annotations"].Text("team"));
        Assert.IsNull(image.Manifest["annotations"]!["list"]);
        Assert.Contains("CTZ1006: ContainerAnnotation 'list'", build.Log.Text);
        build.With("ContainerImageFormat", "Docker").AssertError("CTZ1005", "ContainerAnnotation");
    }

    [TestMethod]
    [DataRow("CMD|/app/check|a b", "/app/check", "a b")]
    [DataRow("CMD-SHELL|test -f /tmp/up", "test -f /tmp/up")]
    [DataRow("CMD|check", "CMD", "check")]
    [DataRow("NONE", "NONE")]
    [DataRow("CMD|wget|-q|-O|/dev/null|http://localhost/up", "HTTP://localhost/up")]
    public void A_health_check_has_its_words_and_timings(string expected, params string[] words)
    {
        words
            .Aggregate(Direct().With("ContainerAppCommand", "/app/App"), (build, word) =>
                build.With("ContainerHealthcheck", word, "Interval=1m30s", "Timeout=500ms", "StartPeriod=2", "Retries=4")
            )
            .Run();

        var check = Pushed().Config["Healthcheck"]!;
        Assert.AreEqual(expected, string.Join('|', check["Test"].Strings()));
        Assert.AreSequenceEqual(
            [90_000_000_000, 500_000_000, 2_000_000_000, 4],
            ((string[])["Interval", "Timeout", "StartPeriod", "Retries"]).Select(name => (long)check[name]!)
        );
    }

    [TestMethod]
    [DataRow("check")]
    [DataRow("http://localhost/other")]
    public void A_URL_and_another_check_conflict(string word) =>
        Direct()
            .With("ContainerHealthcheckUrl", "http://localhost/")
            .With("ContainerHealthcheck", word)
            .AssertError("CTZ1005", "ContainerHealthcheckUrl");

    [TestMethod]
    public void A_URL_that_nothing_could_request_is_refused() =>
        Direct(baseImage: "scratch")
            .With("ContainerAppCommand", "/app/App")
            .With("ContainerHealthcheckUrl", "http://localhost/up")
            .AssertError("CTZ5005", "http://localhost/up");
}
