using Containerize.Core.Diagnostics;

namespace Containerize.IntegrationTests.Java;

[TestClass]
public sealed class JarTests : JavaTest
{
    [TestMethod]
    [DataRow("Exploded")]
    [DataRow("Packaged")]
    public void ClassPathKeepsItsOrderAndEveryJar(string mode) =>
        Assert.AreEqual(
            "own z nested up space user",
            Output(
                Having(
                        ("out/app.jar", Jar($"{Main}Class-Path: lib/z.jar ../lib/z.jar\n  lib/a%20b.jar\n", Class(), Text("who", "own"))),
                        ("out/lib/z.jar", Library("z", "Class-Path: deep/n.jar optional.jar z.jar\n")),
                        ("out/lib/deep/n.jar", Library("nested")),
                        ("lib/z.jar", Library("up")),
                        ("out/lib/a b.jar", Library("space"))
                    )
                    .With("ContainerJarMode", mode)
            )
        );

    [TestMethod]
    public void SignedJarStaysSigned()
    {
        var build = Having(("app.jar", Jar(Main, Class())));
        string[] store = ["-keystore", $"{build.Folder}/keys", "-storepass", "for-tests"];
        new Command(Require.Tool("keytool"), ["-genkeypair", "-keyalg", "RSA", "-alias", "key", "-dname", "CN=test", .. store]).Run();
        new Command(Require.Tool("jarsigner"), [.. store, $"{build.Folder}/app.jar", "key"]).Run();
        Assert.AreEqual("signed user", Output(build));
    }

    [TestMethod]
    public void MultiReleaseJarBehindALaunchScriptRuns() =>
        Assert.AreEqual(
            "new user",
            Output(
                Having(
                    (
                        "app.jar",
                        [
                            .. "#!/bin/sh\nexit 1\n"u8,
                            .. Jar($"{Main}Multi-Release: true\n", Class(), Text("who", "old"), Text("META-INF/versions/11/who", "new")),
                        ]
                    )
                )
            )
        );

    [TestMethod]
    public void HostRuntimeRunsAFatJar() =>
        Assert.AreEqual(
            "fat user",
            Output(
                Having(("app.jar", Jar(Main, Class(), Text("who", "fat"))))
                    .With("ContainerBaseImage", "host://java")
                    .WithVariable("JAVA_HOME", BaseImages.JavaHome)
            )
        );

    [TestMethod]
    public void FlagsClasspathAndJibFolderApply() =>
        Assert.AreEqual(
            "extra own a b:user",
            Output(
                Having(("target/app.jar", Jar(Main, Class(), Text("who", "own"))), Text("src/main/jib/extra/who", "extra"))
                    .With("ContainerJvmFlag", "-Dsay=a b:")
                    .With("ContainerClasspath", "/extra")
            )
        );

    [TestMethod]
    public void AnEditChangesOneLayerAndTimesAndFoldersNone()
    {
        string[] Layers(string folder, int year, string text)
        {
            Having(
                    ($"{folder}/app.jar", Jar(year, $"{Main}Class-Path: a.jar b-SNAPSHOT.jar\n", Class(), Text("who", text))),
                    ($"{folder}/a.jar", Library("a")),
                    ($"{folder}/b-SNAPSHOT.jar", Library("b"))
                )
                .Run();
            return [.. Pushed().Layers.TakeLast(4).Select(layer => layer.Digest)];
        }

        var (first, digest) = (Layers("one", 2001, "x"), Pushed().Digest);
        Layers("two", 2024, "x");
        Assert.AreEqual(digest, Pushed().Digest);
        Assert.AreEqual(first[2], first.Except(Layers("two", 2024, "y")).Single());
    }

    [TestMethod]
    public void MainClassIsFoundByScanning()
    {
        Having(("app.jar", Jar("", Class("Modern", release: 21)))).AssertError(Codes.NoStartCommand, "ContainerMainClass");
        Having(("app.jar", Jar("", Class("Modern", release: 25)))).Run();
        Assert.AreEqual("demo.Modern", StartWords[^1]);
        var several = Having(("app.jar", Jar("", Class(), Class("Other"))));
        several.AssertError(Codes.NoStartCommand, "demo.Main", "demo.Other");
        several.With("ContainerMainClass", "demo.Other").Run();
        Assert.AreEqual("demo.Other", StartWords[^1]);
    }

    [TestMethod]
    public void NameAndVersionComeFromTheFile() =>
        Assert.EndsWith(
            "shop-api:1.2.0-SNAPSHOT",
            Having(("shop-api-1.2.0-SNAPSHOT.jar", Jar(Main, Class())))
                .With("ContainerRepository", "")
                .With("ContainerRegistry", "")
                .With("ContainerArchiveOutputPath", "image.tar")
                .Run()
                .Names.Single()
        );

    [TestMethod]
    public void BadArchivesAreRefused()
    {
        var good = Jar(Main, Class(), Text("who", "original"));
        Having(("cut.jar", good[..^30])).AssertError(Codes.DamagedArchive, "cut.jar");
        Having(("empty.jar", [])).AssertError(Codes.DamagedArchive, "empty.jar");
        Having(("up.jar", Jar(Main, Text("../outside", "x")))).AssertError(Codes.InvalidPath, "../outside");
        Having(("lacks.jar", Jar($"{Main}Class-Path: gone.jar\n", Class()))).AssertError(Codes.MissingDependency, "gone.jar");
        Having(("uses.jar", Jar($"{Main}Class-Path: cut.jar\n", Class()))).AssertError(Codes.DamagedArchive, "cut.jar");

        byte[] corrupt = [.. good],
            bomb = [.. good];
        corrupt[good.AsSpan().IndexOf("original"u8)] ^= 1;
        Having(("corrupt.jar", corrupt)).AssertError(Codes.DamagedArchive, "corrupt.jar");

        // The top byte of the last entry's unpacked size.
        bomb[good.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 27] = 0x7F;
        Having(("bomb.jar", bomb)).AssertError(Codes.TooLarge, "bomb.jar");
    }
}
