using Containerize.Core.Diagnostics;

namespace Containerize.IntegrationTests.Architect;

[TestClass]
public sealed class DoozerTests : ArchitectTest
{
    [TestMethod]
    public void A_file_is_renamed_and_runs()
    {
        var image = Built(
            Direct()
                .Of(
                    Doozer(
                        """
                        "srcPath": "app/", "fileName": "run", "destPath": "/opt/tool/", "destFilename": "go", "entrypoint": "/bin/sh  -c ", "cmdScript": "/opt/tool/go"
                        """
                    )
                )
        );
        Assert.AreEqual("/bin/sh,-c|/opt/tool/go||", Start(image));
        Assert.AreEqual("opt/tool/go u01/application/logs", string.Join(' ', image.Layers[^1].Files));
        Assert.AreEqual("/u01 en_US.UTF-8 .", Engine.Run(Pull("built")));
    }

    [TestMethod]
    public void A_folder_keeps_its_modes_but_for_the_command_and_the_base_may_say_where_it_goes()
    {
        var image = Built(Direct(baseImage: ArchitectBase).Of(Doozer(""" "srcPath": "app", "cmdScript": "/srv/labelled/run now" """)));
        var files = Added(image);
        Assert.AreEqual("/bin/env|/srv/labelled/run,now|/u01/base|", Start(image));
        Assert.AreEqual(("755", "640"), (files["srv/labelled/run"].Mode, files["srv/labelled/logs/old"].Mode));
    }

    [TestMethod]
    public void An_entrypoint_leaves_the_command_of_the_base_and_a_payload_may_have_its_own_logs()
    {
        var image = Built(
            Direct(baseImage: ArchitectBase).Of(Doozer(""" "srcPath": "app", "destPath": "/u01/application", "entrypoint": "/bin/time" """))
        );
        Assert.AreEqual("/bin/time|/u01/bin/run.sh|/u01/base|", Start(image));
        Assert.Contains("u01/application/logs/old", Added(image).Keys);
    }

    [TestMethod]
    [DataRow(""" "srcPath": "app" """, Codes.InvalidMetadata, "destPath")]
    [DataRow(""" "fileName": "absent", "destPath": "/opt" """, Codes.InvalidMetadata, "absent")]
    [DataRow(""" "srcPath": "../app", "destPath": "/opt" """, Codes.InvalidPath, "../app")]
    [DataRow(""" "srcPath": "app", "fileName": "run", "destPath": "/opt", "destFilename": "../go" """, Codes.InvalidPath, "../go")]
    public void Bad_fields_are_named(string fields, string code, string naming) => Direct().Of(Doozer(fields)).AssertError(code, naming);

    [TestMethod]
    public void It_needs_a_maintainer_and_a_base()
    {
        Direct().Of(Zip("""{ "docker": {}, "doozer": {} }""")).AssertError(Codes.InvalidMetadata, "maintainer");
        Direct(baseImage: "").Of(Doozer("")).AssertError(Codes.InvalidSetting, "--base");
    }

    private static string Doozer(string fields) =>
        Zip(
            $$"""{ "docker": { "maintainer": "us" }, "doozer": { {{fields}} } }""",
            Entry("app/run", "#!/bin/sh\necho $HOME $LANG $TZ."),
            Entry("app/logs/old", mode: "640"),
            Entry("other")
        );
}
