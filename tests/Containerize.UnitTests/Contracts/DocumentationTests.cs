using System.Text.RegularExpressions;
using Containerize.Apps.Settings;

namespace Containerize.UnitTests.Contracts;

[TestClass]
public sealed class DocumentationTests
{
    [TestMethod]
    public void Every_public_setting_is_documented() =>
        Expect.None(
            Known
                .All.Where(setting => setting.IsPublic)
                .Select(setting => setting.Name)
                .Except(Find(Checkout.Read("docs/settings.md"), @"`(\w+)`")),
            "Missing from docs/settings.md."
        );

    [TestMethod]
    public void Every_documented_setting_exists()
    {
        var targets =
            Checkout.ReadAll("src", "*.targets") + Checkout.ReadAll(Path.Combine(Checkout.SdkFolder, "Containers"), "*.targets", "*.props");
        var documented = Find(Checkout.Read("docs/settings.md"), @"(?m)^\|\s*`(Container\w+)`");
        Expect.None(documented.Where(name => Known.Find(name) is null).Except(Find(targets, @"(\w+)")), "Nothing reads these.");
    }

    [TestMethod]
    public void The_codes_in_the_source_are_those_in_the_docs()
    {
        var source = Find(Checkout.ReadAll("src", "*.cs", "*.targets"), @"(CTZ\d{4})");
        var documented = Find(Checkout.Read("docs/diagnostics.md"), @"(CTZ\d{4})");
        Expect.None(source.Except(documented), "Missing from docs/diagnostics.md.");
        Expect.None(documented.Except(source), "Documented, but not in the source.");
    }

    [TestMethod]
    public void No_two_constants_share_a_code() =>
        Expect.None(
            Find(Checkout.ReadAll("src", "*.cs"), @"const string \w+ = ""(CTZ\d{4})""")
                .CountBy(code => code)
                .Where(use => use.Value > 1)
                .Select(use => use.Key),
            "Declared twice."
        );

    private static List<string> Find(string text, string pattern)
    {
        var found = Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).ToList();
        Assert.IsNotEmpty(found, $"Nothing matches {pattern}.");
        return found;
    }
}
