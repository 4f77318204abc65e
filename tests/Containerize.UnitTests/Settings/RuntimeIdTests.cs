using Containerize.Apps.Settings;

namespace Containerize.UnitTests.Settings;

[TestClass]
public sealed class RuntimeIdTests
{
    [TestMethod]
    [DataRow(" Linux-X64 ", "linux/amd64", false)]
    [DataRow("linux-musl-arm64", "linux/arm64", true)]
    [DataRow("alpine.3.20-x64", "linux/amd64", true)]
    [DataRow("linux-arm", "linux/arm/v7", false)]
    [DataRow("linux/arm/v6", "linux/arm/v6", false)]
    public void Parses(string text, string platform, bool isMusl) =>
        Assert.AreEqual((platform, isMusl), (RuntimeId.Parse(text).Platform.ToString(), RuntimeId.Parse(text).IsMusl));

    [TestMethod]
    [DataRow("win-x64")]
    [DataRow("osx.13-arm64")]
    [DataRow("windows/amd64")]
    [DataRow("linux")]
    [DataRow("linux-")]
    public void Refuses(string text) => Expect.Error(Codes.InvalidSetting, text, () => RuntimeId.Parse(text));
}
