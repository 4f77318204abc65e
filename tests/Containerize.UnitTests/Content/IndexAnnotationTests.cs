using Containerize.Apps.Building;
using Containerize.Apps.Settings;

namespace Containerize.UnitTests.Content;

[TestClass]
public sealed class IndexAnnotationTests
{
    [TestMethod]
    public async Task The_index_has_only_its_own_annotations()
    {
        static SettingValue Annotation(string scope) =>
            new(Known.Annotation, scope, new Dictionary<string, string> { ["Value"] = "yes", ["Scope"] = scope });

        var image = await Build.BaseAsync("""{ "os": "linux", "architecture": "amd64" }""");
        var index = PlatformIndex.Create([image], new([Annotation("Index"), Annotation("Manifest")], "."), []);
        Assert.AreSequenceEqual([KeyValuePair.Create("Index", "yes")], index.Root.Annotations);
    }
}
