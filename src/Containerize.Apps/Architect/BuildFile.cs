using System.Globalization;
using System.Text.Json.Nodes;
using Containerize.Apps.Maven;
using Containerize.Apps.Settings;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Tags;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>An OpenShift Build or BuildConfig with Architect's variables, read as settings.</summary>
internal sealed class BuildFile
{
    private readonly JsonNode? _spec;
    private readonly string _name;
    private readonly Variables _environment;
    private readonly Dictionary<string, string> _variables = new(StringComparer.OrdinalIgnoreCase);

    public BuildFile(string text, string name, Variables environment)
    {
        (_spec, _name, _environment) = (Json.ParseUserText(text, name).Field("spec"), name, environment);
        foreach (
            var variable in (_spec.Field("strategy").Field("customStrategy") ?? throw Bad("has no spec.strategy.customStrategy")).Items(
                "env"
            )
        )
        {
            _variables[variable.Text("name")?.Trim() ?? ""] = (variable.Text("value") ?? variable.Field("value")?.ToText() ?? "").Trim();
        }
    }

    /// <summary>Whether the deliverable arrives on standard input.</summary>
    public bool IsBinary =>
        string.Equals(_spec.Field("source").Text("type")?.Trim(), "Binary", StringComparison.OrdinalIgnoreCase)
        && this["RETAG_WITH"] is null;

    public string Kind => this["APPLICATION_TYPE"]?.ToLowerInvariant() is ("nodejs" or "doozer") and var kind ? kind : "java";

    public string Extension => Kind == "nodejs" ? "tgz" : "zip";

    public TimeSpan Timeout =>
        int.TryParse(this["BUILD_TIMEOUT_IN_S"] ?? "900", CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and <= 1_000_000
            ? TimeSpan.FromSeconds(seconds)
            : throw Bad($"has the BUILD_TIMEOUT_IN_S '{Wording.Excerpt(this["BUILD_TIMEOUT_IN_S"]!)}', which is not a number of seconds");

    private string? this[string variable] => _variables.GetValueOrDefault(variable) is { Length: > 0 } value ? value : null;

    /// <param name="hasDeliverable">One is given by other means, so the coordinates are not needed.</param>
    public List<SettingValue> Settings(bool hasDeliverable)
    {
        var (output, isStream) = Output();
        var baseRegistry = (this["INTERNAL_PULL_REGISTRY"] ?? this["BASE_IMAGE_REGISTRY"] ?? output.Repository.Registry)
            .Split("://", 2)[^1]
            .Trim('/');
        var selection = isStream ? "" : _variables.GetValueOrDefault("PUSH_EXTRA_TAGS") ?? _variables.GetValueOrDefault("EXTRA_TAGS");
        List<SettingValue> settings =
        [
            new(Known.Registry, output.Repository.Registry),
            new(Known.Repository, output.Repository.Path),
            new(Known.TagPolicy, "SemVer"),
            new(
                Known.ExtraTags,
                selection is null ? ""
                    : TagPlanner.Format(TagPlanner.ParseSelection(selection)) is [_, ..] words ? words
                    : "none"
            ),
            new(Known.TagWith, (isStream ? output.Tag ?? ImageReference.DefaultTag : this["TAG_WITH"] ?? output.Tag) ?? ""),
            new(Known.RetagWith, this["RETAG_WITH"] ?? ""),
            new(Known.TagOverwrite, this["TAG_OVERWRITE"]?.Contains("true", StringComparison.OrdinalIgnoreCase) == true ? "true" : ""),
            new(Known.BuilderVersion, this["BUILDER_VERSION"] ?? ""),
            new(
                Known.InsecureHosts,
                string.Equals(this["TLS_VERIFY"], "false", StringComparison.OrdinalIgnoreCase)
                    ? $"{output.Repository.Registry};{baseRegistry}"
                    : ""
            ),
        ];
        return this["RETAG_WITH"] is not null
            ? settings
            :
            [
                .. settings,
                new(Known.ArchitectKind, Kind),
                new(Known.Version, Version()),
                new(
                    Known.BaseImage,
                    $"{baseRegistry}/{this["DOCKER_BASE_IMAGE"] ?? Required("DOCKER_BASE_NAME")}:{Required("DOCKER_BASE_VERSION")}"
                ),
                new(Known.Deliverable, hasDeliverable ? "" : Coordinates()),
                .. this["IMAGE_LABEL_NEXUS_IQ_REPORT_URL"] is { } report
                    ? new[] { SettingValue.Pair(Known.Label, "no.skatteetaten.aurora.nexus-iq-report-url", report) }
                    : [],
            ];
    }

    private string Version() =>
        !IsBinary
        || TagPlanner.IsSnapshot(Required("VERSION"))
        || !string.Equals(this["BINARY_BUILD_TYPE"] ?? "Snapshot", "Snapshot", StringComparison.OrdinalIgnoreCase)
            ? Required("VERSION")
            : throw Bad(
                $"is a binary build of '{this["VERSION"]}', which is not a snapshot, and its BINARY_BUILD_TYPE allows only snapshots"
            );

    private string Coordinates()
    {
        var classifier = _variables.GetValueOrDefault("CLASSIFIER")
            ?? Kind switch
            {
                "nodejs" => "Webleveransepakke",
                "doozer" => "Doozerleveransepakke",
                _ => "Leveransepakke",
            };
        var text = new MavenCoordinates(
            Required("GROUP_ID"),
            Required("ARTIFACT_ID"),
            Required("VERSION"),
            Extension,
            classifier.Length > 0 ? classifier : null
        ).ToString();
        return MavenCoordinates.TryParse(text) is not null
            ? text
            : throw Bad($"gives '{Wording.Excerpt(text)}', which are not Maven coordinates");
    }

    private (ImageReference Reference, bool IsStream) Output()
    {
        string Variable(string name) =>
            _environment[name] ?? throw Bad($"has an ImageStreamTag as its output, which needs the environment variable {name}");

        var target = _spec.Field("output").Field("to");
        return target.Text("kind")?.Trim().ToLowerInvariant() switch
        {
            "dockerimage" => (ImageReference.Parse(target.Text("name")?.Trim() ?? throw Bad("has no spec.output.to.name")), false),
            "imagestreamtag" => (ImageReference.Parse($"{Variable("OUTPUT_REGISTRY")}/{Variable("OUTPUT_IMAGE")}"), true),
            _ => throw Bad(
                $"has '{Wording.Excerpt(target.Text("kind") ?? "")}' as spec.output.to.kind, which must be DockerImage or ImageStreamTag"
            ),
        };
    }

    private string Required(string variable) => this[variable] ?? throw Bad($"lacks the build variable {variable}");

    private ContainerizeException Bad(string problem) => new(Codes.InvalidMetadata, $"The build '{_name}' {problem}. Correct it.");
}
