using Containerize.Core.Assembly;
using Containerize.Core.Oci;

namespace Containerize.Apps.Settings;

/// <summary>The labels that describe an image, each behind its switch. A label that the user sets is never generated.</summary>
internal static class GeneratedLabels
{
    private const string Image = Annotations.Prefix;
    private const string Artifact = "org.opencontainers.artifact.";

    public static IEnumerable<SettingValue> For(SettingValues settings, DateTimeOffset created)
    {
        Row[] rows =
        [
            new(Known.LabelCreated, ConfigComposer.Timestamp(created), Image + "created", Artifact + "created"),
            new(Known.LabelDescription, settings[Known.Description], Artifact + "description", Image + "description"),
            new(Known.LabelAuthors, settings[Known.Authors], Image + "authors"),
            new(Known.LabelUrl, settings[Known.InformationUrl], Image + "url"),
            new(Known.LabelDocumentation, settings[Known.DocumentationUrl], Image + "documentation"),
            new(Known.LabelVersion, settings[Known.Version], Image + "version"),
            new(Known.LabelVendor, settings[Known.Vendor], Image + "vendor"),
            new(Known.LabelLicenses, settings[Known.LicenseExpression], Image + "licenses"),
            new(Known.LabelTitle, settings[Known.Title], Image + "title"),
            new(Known.LabelBaseName, settings[Known.BaseImage], Annotations.BaseName),
            new(Known.LabelDotnetToolset, settings[Known.RuntimeVersion], "net.dot.runtime.majorminor"),
            new(Known.LabelDotnetToolset, settings[Known.SdkVersion], "net.dot.sdk.version"),
            new(Known.LabelSource, settings[Known.SourceUrl], Image + "source"),
            new(Known.LabelRevision, settings[Known.SourceRevision], Image + "revision"),
        ];
        var own = settings.Words(Known.Label);
        return rows.Where(IsWanted).SelectMany(row => row.Keys.Except(own).Select(key => Label(key, row.Value!, IsDefault(row))));

        bool IsWanted(Row row) =>
            row.Value is not null && settings.Flag(Known.GenerateLabels, byDefault: true) && settings.Flag(row.Switch, byDefault: true);

        // What the SDK makes up for a project that says nothing. A build variable may replace it.
        bool IsDefault(Row row) =>
            (row.Switch == Known.LabelCreated && created == DateTimeOffset.UnixEpoch)
            || (row.Switch == Known.LabelVersion && row.Value == "1.0.0")
            || (row.Switch == Known.LabelAuthors && row.Value == settings[Known.AssemblyName]);
    }

    private static SettingValue Label(string key, string value, bool isDefault) =>
        new(Known.Label, key, new Dictionary<string, string> { ["Value"] = value, ["IsDefault"] = isDefault ? "true" : "" });

    private sealed record Row(Property Switch, string? Value, params string[] Keys);
}
