using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Tags;
using Containerize.Core.Text;

namespace Containerize.Core.Assembly;

/// <summary>
/// The label in which an image records how it was put on its base: enough to put the same layers on another one and get
/// what a rebuild would. Images keep it for years, so a version's fields never change their meaning.
/// </summary>
/// <param name="Plan">Without layers.</param>
/// <param name="BaseName">Null where the user chose not to publish it.</param>
/// <param name="Assumptions">See <see cref="BaseView"/>.</param>
internal sealed record Recipe(ImagePlan Plan, string? BaseName, Digest BaseDigest, int BaseLayers, IReadOnlyDictionary<string, string> Assumptions)
{
    public const string Label = "io.containerize.recipe";
    private const long FormatVersion = 1;

    /// <summary>Null for an image without one. One that was inherited by an image built on top of ours counts as none.</summary>
    public static Recipe? Of(Image image, string name)
    {
        if (image.Config.Labels.GetValueOrDefault(Label) is not { } text || !ConfigComposer.IsOurs(image.Config.History().LastOrDefault()))
        {
            return null;
        }

        var json = Json.TryParse(text);
        var (changes, origin) = (json.Field("config"), json.Field("base"));
        if (json.Number("version") != FormatVersion || origin.Number("layers") is not (>= 0 and long layers) || layers > image.Layers.Count
            || Digest.TryParse(origin.Text("digest")) is not { } digest
            || !DateTimeOffset.TryParse(image.Config.Created, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var created))
        {
            throw new ContainerizeException(Codes.CannotRebase, json.Number("version") > FormatVersion
                ? $"The label {Label} of '{name}' has the format version {json.Number("version")}. Update Containerize."
                : $"The label {Label} of '{name}' is damaged. Build the image again.");
        }

        var plan = new ImagePlan("/", [], ReadChanges(changes, image.Config) with { BaseName = origin.Text("name") ?? "scratch" })
        {
            Created = created,
            Format = json.Text("format") switch { "docker" => MediaTypes.Docker, "oci" => MediaTypes.Oci, _ => null },
            Annotations = (json.Texts("annotations") ?? []).Distinct().ToDictionary(key => key, key => image.Manifest.Annotations.GetValueOrDefault(key, "")),
            Records = origin.Text("name") is null ? Recording.WithoutBaseName : Recording.Everything,
        };
        return new(plan, origin.Text("name"), digest, (int)layers, json.TextMap("assumes"));
    }

    /// <summary>Labels and annotations are listed by key: their values are in the image already.</summary>
    public string ToLabel() => new JsonObject
    {
        ["version"] = FormatVersion,
        ["base"] = new JsonObject().With("name", BaseName).With("digest", BaseDigest.ToString()).With("layers", (long)BaseLayers),
        ["config"] = WriteChanges(Plan.Config),
    }
        .With("format", Plan.Format is null ? null : Plan.Format == MediaTypes.Docker ? "docker" : "oci")
        .With("annotations", Json.Array(Plan.Annotations.Keys.Order(StringComparer.Ordinal)))
        .With("assumes", Json.Map(Assumptions))
        .ToText();

    private static JsonObject WriteChanges(ConfigChanges changes)
    {
        var json = new JsonObject()
            .With("workingDirectory", changes.WorkingDirectory)
            .With("wrapper", changes.Wrapper)
            .With("user", changes.User)
            .With("environment", Json.Array(changes.Environment.Select(change => Json.Array([change.Name, change.Value, $"{change.Action}".ToLowerInvariant(), change.Delimiter]))))
            .With("labels", Json.Array(changes.Labels.Keys.Order(StringComparer.Ordinal)))
            .With("ports", Json.Array(changes.Ports.Order(StringComparer.Ordinal)))
            .With("volumes", Json.Array(changes.Volumes.Order(StringComparer.Ordinal)))
            .With("stopSignal", changes.StopSignal)
            .With("healthcheck", changes.Healthcheck?.ToJson())
            .With("release", changes.Release is not { } release ? null : new JsonObject()
                .With("version", release.Version).With("fileVersion", release.FileVersion).With("builder", release.Builder).With("tags", TagPlanner.Format(release.Selection)))
            .With("keepsBaseCmd", changes.KeepsBaseCmd ? true : null)
            .With("avoidsRoot", changes.AvoidsRoot ? true : null)
            .With("labelsBaseDigest", changes.LabelsBaseDigest ? true : null)
            .With("followsBaseConventions", changes.FollowsBaseConventions ? true : null);

        // An empty command clears the base's, and an absent one inherits it.
        json["entrypoint"] = changes.Entrypoint is null ? null : Json.Array(changes.Entrypoint);
        json["cmd"] = changes.Cmd is null ? null : Json.Array(changes.Cmd);
        return json;
    }

    private static ConfigChanges ReadChanges(JsonNode? json, ImageConfig config) => new()
    {
        Entrypoint = json.Texts("entrypoint"),
        Cmd = json.Texts("cmd"),
        WorkingDirectory = json.Text("workingDirectory"),
        Wrapper = json.Text("wrapper"),
        User = json.Text("user"),
        Environment = [.. json.Items("environment").Select(change => (change as JsonArray)?.Select(part => part.Text()).ToList() is [{ } name, { } value, var action, { } delimiter]
            && Enum.TryParse<EnvironmentAction>(action, ignoreCase: true, out var parsed)
            ? new EnvironmentChange(name, value, parsed, delimiter)
            : throw new ContainerizeException(Codes.CannotRebase, $"The label {Label} has a damaged variable. Build the image again."))],
        Labels = (json.Texts("labels") ?? []).Distinct().ToImmutableDictionary(key => key, key => config.Labels.GetValueOrDefault(key, "")),
        Ports = json.Texts("ports") ?? [],
        Volumes = json.Texts("volumes") ?? [],
        StopSignal = json.Text("stopSignal"),
        Healthcheck = json.Field("healthcheck") is { } check ? Healthcheck.FromJson(check) : null,
        Release = json.Field("release") is { } release
            ? new(release.Text("version") ?? "", release.Text("fileVersion"), release.Text("builder") ?? "", TagPlanner.ParseSelection(release.Text("tags") ?? ""))
            : null,
        KeepsBaseCmd = json.Flag("keepsBaseCmd"),
        AvoidsRoot = json.Flag("avoidsRoot"),
        LabelsBaseDigest = json.Flag("labelsBaseDigest"),
        FollowsBaseConventions = json.Flag("followsBaseConventions"),
    };
}
