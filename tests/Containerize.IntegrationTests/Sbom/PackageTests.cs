using System.IO.Compression;
using System.Text;

namespace Containerize.IntegrationTests.Sbom;

[TestClass]
public sealed class PackageTests : SbomTest
{
    [TestMethod]
    public void NuGet_packages_whose_files_are_in_the_image_or_in_its_bundle()
    {
        App.Write("publish/Excluded.dll", "");
        App.Write("publish/Project.dll", "");
        WithSbom()
            .With("ContainerExclude", "**/Excluded.dll")
            .With("_ContainerPublishedFile", "a", "RelativePath=Excluded.dll", "NuGetPackageId=Excluded", "NuGetPackageVersion=1")
            .With("_ContainerPublishedFile", "b", "RelativePath=Absent.dll", "NuGetPackageId=Absent", "NuGetPackageVersion=1")
            .With("_ContainerPublishedFile", "c", "RelativePath=Project.dll", "NuGetPackageId=P", "ReferenceSourceTarget=ProjectReference")
            .With("_ContainerBundledFile", "d", "NuGetPackageId=Bundled", "NuGetPackageVersion=2.0.0")
            .Run();
        Assert.AreEqual("pkg:nuget/Bundled@2.0.0 pkg:nuget/Mail@4.1.0%2Bx", Libraries(Attached()));
    }

    [TestMethod]
    public void Npm_packages_of_production_in_every_version()
    {
        App.Write("web/index.js", "");
        App.Write("web/package.json", """{ "dependencies": { "a": "1", "@s/b": "2" }, "devDependencies": { "lint": "1" } }""");
        App.Write("web/node_modules/a/package.json", """{ "name": "a", "version": "1.0.0" }""");
        App.Write("web/node_modules/a/esm/package.json", """{ "name": "not-a-package" }""");
        App.Write("web/node_modules/@s/b/package.json", """{ "name": "@s/b", "version": "2.0.0", "dependencies": { "a": "3" } }""");
        App.Write("web/node_modules/@s/b/node_modules/a/package.json", """{ "name": "a", "version": "3.0.0" }""");
        App.Write("web/node_modules/lint/package.json", """{ "name": "lint", "version": "1.0.0" }""");
        App.Of("web").With("ContainerSbom", "true").Run();
        Assert.AreEqual("pkg:npm/%40s/b@2.0.0 pkg:npm/a@1.0.0 pkg:npm/a@3.0.0", Libraries(Attached()));
    }

    [TestMethod]
    public void Maven_packages_in_plain_shaded_and_nested_jars()
    {
        (string, byte[])[] files =
        [
            ("app.jar", Zip(("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nMain-Class: demo.Main\n"u8.ToArray()), Pom("app"))),
            ("lib/shaded.jar", Zip(Pom("one"), Pom("two"))),
            ("lib/site.war", Zip(("WEB-INF/lib/inner.jar", Zip(Pom("inner"))))),
            ("lib/gradle-built-1.2.jar", Zip(("readme", []))),
            ("lib/broken-3.jar", "no zip"u8.ToArray()),
            ("lib/excluded.jar", Zip(Pom("excluded"))),
        ];
        foreach (var (name, content) in files)
        {
            File.WriteAllBytes(App.Write(name, ""), content);
        }

        App.Of("app.jar")
            .With("ContainerFile", "lib", "TargetPath=/app/more/")
            .With("ContainerExclude", "**/excluded.jar")
            .With("ContainerSbom", "true")
            .Run();
        Assert.AreEqual(
            "broken gradle-built pkg:maven/org.x/app@1.0 pkg:maven/org.x/inner@1.0 pkg:maven/org.x/one@1.0 pkg:maven/org.x/two@1.0",
            Libraries(Attached())
        );
    }

    private static (string, byte[]) Pom(string artifact) =>
        (
            $"META-INF/maven/org.x/{artifact}/pom.properties",
            Encoding.UTF8.GetBytes($"#Generated\r\nversion=1.0\r\ngroupId=org.x\r\nartifactId={artifact}\r\n")
        );

    private static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
