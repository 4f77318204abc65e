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
    private const string DefaultTimeoutSeconds = "900";
    private const int MostTimeoutSeconds = 1_000_000;
    private readonly JsonNode? _spec;
    private readonly string _name;
    private readonly Variables _environment;
    private readonly Dictionary<string, string> _variables = new(StringComparer.OrdinalIgnoreCase);

    public BuildFile(string text, string name, Variables environment)
    {
        _name = name;
        _environment = environment;
        _spec = Json.ParseUserText(text, name).Field("spec");
        var strategy = _spec.Field("strategy").Field("customStrategy") ?? throw Bad("has no spec.strategy.customStrategy");
        foreach (var variable in strategy.Items("env"))
        {
            var value = variable.Text("value") ?? variable.Field("value")?.ToText() ?? "";
            _variables[variable.Text("name")?.Trim() ?? ""] = value.Trim();
        }
    }

    /// <summary>Whether the deliverable arrives on standard input.</summary>
    public bool IsBinary =>
        string.Equals(_spec.Field("source").Text("type")?.Trim(), "Binary", StringComparison.OrdinalIgnoreCase)
        && this["RETAG_WITH"] is null;

    public string Kind =>
        this["APPLICATION_TYPE"]?.ToLowerInvariant() switch
        {
            "nodejs" => "nodejs",
            "doozer" => "doozer",
            _ => "java",
        };

    public string Extension => Kind == "nodejs" ? "tgz" : "zip";

    public TimeSpan Timeout
    {
        get
        {
            var text = this["BUILD_TIMEOUT_IN_S"] ?? DefaultTimeoutSeconds;
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out var seconds) || seconds is <= 0 or > MostTimeoutSeconds)
            {
                throw Bad($"has the BUILD_TIMEOUT_IN_S '{Wording.Excerpt(text)}', which is not a number of seconds");
            }

            return TimeSpan.FromSeconds(seconds);
        }
    }

    private string? this[string variable] => _variables.GetValueOrDefault(variable) is { Length: > 0 } value ? value : null;

    /// <param name="hasDeliverable">One is given by other means, so the coordinates are not needed.</param>
    public List<SettingValue> Settings(bool hasDeliverable)
    {
        var (output, isStream) = Output();
        var registry = output.Repository.Registry;
        var baseAddress = this["INTERNAL_PULL_REGISTRY"] ?? this["BASE_IMAGE_REGISTRY"] ?? registry;
        var baseRegistry = baseAddress.Split("://", 2)[^1].Trim('/');
        var tagWith = isStream ? output.Tag ?? ImageReference.DefaultTag : this["TAG_WITH"] ?? output.Tag;
        var overwrites = this["TAG_OVERWRITE"]?.Contains("true", StringComparison.OrdinalIgnoreCase) == true;
        var isInsecure = string.Equals(this["TLS_VERIFY"], "false", StringComparison.OrdinalIgnoreCase);
        List<SettingValue> settings =
        [
            new(Known.Registry, registry),
            new(Known.Repository, output.Repository.Path),
            new(Known.TagPolicy, "SemVer"),
            new(Known.ExtraTags, isStream ? "none" : ExtraTags()),
            new(Known.TagWith, tagWith ?? ""),
            new(Known.RetagWith, this["RETAG_WITH"] ?? ""),
            new(Known.TagOverwrite, overwrites ? "true" : ""),
            new(Known.BuilderVersion, this["BUILDER_VERSION"] ?? ""),
            new(Known.InsecureHosts, isInsecure ? $"{registry};{baseRegistry}" : ""),
        ];
        if (this["RETAG_WITH"] is null)
        {
            settings.AddRange(ContentSettings(baseRegistry, hasDeliverable));
        }

        return settings;
    }

    /// <summary>What a build needs and a retag does not.</summary>
    private IEnumerable<SettingValue> ContentSettings(string baseRegistry, bool hasDeliverable)
    {
        yield return new(Known.ArchitectKind, Kind);
        yield return new(Known.Version, Version());

        var baseName = this["DOCKER_BASE_IMAGE"] ?? Required("DOCKER_BASE_NAME");
        yield return new(Known.BaseImage, $"{baseRegistry}/{baseName}:{Required("DOCKER_BASE_VERSION")}");
        yield return new(Known.Deliverable, hasDeliverable ? "" : Coordinates());
        if (this["IMAGE_LABEL_NEXUS_IQ_REPORT_URL"] is { } report)
        {
            yield return SettingValue.Pair(Known.Label, "no.skatteetaten.aurora.nexus-iq-report-url", report);
        }
    }

    /// <summary>A variable that is absent leaves the default; one that is empty selects no tags.</summary>
    private string ExtraTags()
    {
        var selection = _variables.GetValueOrDefault("PUSH_EXTRA_TAGS") ?? _variables.GetValueOrDefault("EXTRA_TAGS");
        if (selection is null)
        {
            return "";
        }

        var words = TagPlanner.Format(TagPlanner.ParseSelection(selection));
        return words.Length > 0 ? words : "none";
    }

    private string Version()
    {
        var version = Required("VERSION");
        var onlySnapshots = string.Equals(this["BINARY_BUILD_TYPE"] ?? "Snapshot", "Snapshot", StringComparison.OrdinalIgnoreCase);
        if (IsBinary && onlySnapshots && !TagPlanner.IsSnapshot(version))
        {
            throw Bad($"is a binary build of '{version}', which is not a snapshot, and its BINARY_BUILD_TYPE allows only snapshots");
        }

        return version;
    }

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
