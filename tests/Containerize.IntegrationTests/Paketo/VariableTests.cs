using Containerize.Apps.Building;
using Containerize.Core.Diagnostics;

namespace Containerize.IntegrationTests.Paketo;

[TestClass]
public sealed class VariableTests : LabTest
{
    private const string Oci = "org.opencontainers.image.";

    [TestMethod]
    [DataRow("io.buildpacks.build.env", true)]
    [DataRow("io.buildpacks.env.build", false)]
    [DataRow("build.env", false)]
    public void Our_setting_beats_the_flag_then_the_environment_then_project_toml(string table, bool isDotnetProject)
    {
        var build = (isDotnetProject ? Direct() : Direct().OfFiles())
            .WithVariable("BPE_B", "environment")
            .WithVariable("BPE_C", "environment")
            .WithBuildEnv("BPE_C=flag", "BPE_D=flag")
            .With("ContainerEnvironmentVariable", "D", "Value=own");
        build.Write("project.toml", string.Concat("ABCD".Select(name => $"[[{table}]]\nname = 'BPE_{name}'\nvalue = 'file'\n")));
        build.Run();
        Assert.AreEqual("file environment flag own", string.Join(' ', "ABCD".Select(name => Pushed().Variable($"{name}"))));
    }

    [TestMethod]
    public void Each_BPE_action_changes_the_bases_value()
    {
        Direct()
            .WithBuildEnv(
                "BPE_APPEND_PATH=/last",
                "BPE_PREPEND_PATH=/first",
                "BPE_DELIM_PATH=:",
                "BPE_DEFAULT_PATH=/unused",
                "BPE_OVERRIDE_A=typed",
                "BPE_A=bare",
                "BPE_APPEND_B=2",
                "BPE_DEFAULT_B=1",
                "BPE_APPEND_C=alone",
                "BPE_DELIM_C=,",
                "BPE_D="
            )
            .Run();
        Assert.AreEqual(
            "A=typed B=12 C=alone D= PATH=/first:/usr/bin:/bin:/last",
            string.Join(' ', Pushed().Config["Env"].Strings().Order())
        );
    }

    [TestMethod]
    public void The_log_names_what_applies_and_what_looks_secret_but_no_value()
    {
        var build = Direct()
            .WithBuildEnv("BPE_DB_PASSWORD=sesame", "BPE_DB_PASSWORD_FILE=/run/x", "BP_NATIVE_IMAGE=true", "BPL_DEBUG_PORT=1");
        build.Run();
        Assert.Contains("CTZ9006: BPE_DB_PASSWORD looks", build.Log.Text);
        Assert.DoesNotContain("CTZ9006: BPE_DB_PASSWORD_FILE", build.Log.Text);
        Assert.MatchesRegex("Applying the build variables BPE_DB_PASSWORD.*\n.*no effect.*BPL_DEBUG_PORT.*BP_NATIVE_IMAGE", build.Log.Text);
        Assert.DoesNotContain("sesame", build.Log.Text);
    }

    [TestMethod]
    public void Each_BP_OCI_variable_gives_its_label()
    {
        var names = "authors created description documentation licenses ref.name revision source title url vendor version".Split(' ');
        Direct().OfFiles().WithBuildEnv([.. names.Select(name => $"BP_OCI_{name.ToUpperInvariant().Replace('.', '_')}={name}")]).Run();
        CollectionAssert.AreEqual(names, names.Select(name => Pushed().Label(Oci + name)).ToList());
    }

    [TestMethod]
    public void Our_labels_beat_the_list_which_beats_BP_OCI()
    {
        Direct()
            .OfFiles()
            .With("ContainerLabel", "a", "Value=own")
            .With("ContainerVendor", "own")
            .With("ContainerCreated", "2024-01-02")
            .WithBuildEnv(
                "BP_OCI_TITLE=oci",
                "BP_OCI_CREATED=oci",
                $"BP_IMAGE_LABELS=a=list b=1 b='two words' {Oci}title=list {Oci}vendor=list"
            )
            .Run();
        string[] labels = ["a", "b", $"{Oci}title", $"{Oci}vendor", $"{Oci}created"];
        Assert.AreEqual("own|two words|list|own|2024-01-02T00:00:00Z", string.Join('|', labels.Select(Pushed().Label)));
    }

    [TestMethod]
    [DataRow("DEBUG", true)]
    [DataRow("INFO", false)]
    public void BP_LOG_LEVEL_shows_the_details(string level, bool shows)
    {
        var (build, log) = (Direct().WithBuildEnv($"BP_LOG_LEVEL={level}"), new LogWithoutDetails());
        var environment = new Core.Machine.Variables(new Dictionary<string, string> { ["CONTAINERIZE_CACHE"] = Cache });
        using var session = new Session(new(build.Settings, build.Folder), new(environment, log));
        Conventions.WithVariables(new(build.Settings, build.Folder), build.Folder, session);
        session.Log.Detail("a detail");
        Assert.AreEqual(shows, log.Lines.Contains("a detail"));
    }

    [TestMethod]
    public void A_name_that_could_be_no_variable_is_refused() => Direct().WithBuildEnv("../x=1").AssertError(Codes.InvalidSetting, "../x");

    private sealed class LogWithoutDetails : IBuildLog
    {
        public List<string> Lines { get; } = [];

        public void Info(string message) => Lines.Add(message);

        public void Warn(string code, string message) => Lines.Add(message);

        public void Detail(string message) { }

        public void Progress(string activity, long done, long total) { }
    }
}
