using System.Globalization;
using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Core.Assembly;

/// <summary>An image's config as a pure function of its base, its changes and its layers. Fields that we do not know survive.</summary>
internal static class ConfigComposer
{
    /// <summary>The user that the Node and Ubuntu images have.</summary>
    private const string UnprivilegedUser = "1000:1000";

    public static bool IsOurs(JsonObject? historyStep) =>
        historyStep.Text("created_by")?.StartsWith(ImageConfig.OurStepPrefix, StringComparison.Ordinal) == true;

    /// <summary>False for an image that another builder put on top of one of ours, although it inherits our labels.</summary>
    public static bool Composed(ImageConfig config) => IsOurs(config.History().LastOrDefault());

    public static string Timestamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    public static ImageConfig Compose(Image baseImage, ConfigChanges changes, IReadOnlyList<Layer> added, DateTimeOffset created)
    {
        var config = baseImage.Config.ToJson();
        var runtime = config.Field("config")?.DeepClone() as JsonObject ?? [];
        Respell(config, "architecture", "os", "created", "config", "rootfs", "history");
        Respell(runtime, "Env", "Entrypoint", "Cmd", "WorkingDir", "User");
        Respell(runtime, "ExposedPorts", "Volumes", "StopSignal", "Healthcheck", "Labels");
        ApplyChanges(runtime, baseImage, changes, created);

        config["architecture"] = baseImage.Platform.Architecture;
        config["os"] = baseImage.Platform.Os;
        config["created"] = Timestamp(created);
        config["config"] = runtime;
        config["rootfs"] = ImageConfig.RootFileSystem(baseImage.Layers.Concat(added));
        config["history"] = Json.Array(baseImage.Config.History().Concat(added.Select(layer => HistoryStep(layer, created))));
        return ImageConfig.From(config);
    }

    /// <summary>Our version is left out, so that upgrading changes no digest.</summary>
    private static JsonObject HistoryStep(Layer layer, DateTimeOffset created) =>
        new()
        {
            ["created"] = Timestamp(created),
            ["created_by"] = ImageConfig.OurStepPrefix + layer.Name,
            ["comment"] = layer.Name,
        };

    /// <summary>Engines read field names in any letter case, so a base's "cmd" would outlive a change to "Cmd".</summary>
    private static void Respell(JsonObject fields, params string[] names)
    {
        foreach (var name in names)
        {
            var value = fields.Field(name);
            var spellings = fields.Select(field => field.Key).Where(key => key.Equals(name, StringComparison.OrdinalIgnoreCase));
            foreach (var other in spellings.Where(key => key != name).ToList())
            {
                fields.Remove(other);
                fields[name] = value?.DeepClone();
            }
        }
    }

    private static void ApplyChanges(JsonObject runtime, Image baseImage, ConfigChanges changes, DateTimeOffset created)
    {
        var environment = Variables(baseImage.Config, changes, created);
        var inheritsCmd = changes.Entrypoint is null || changes.KeepsBaseCmd;
        var inheritedCmd = inheritsCmd ? runtime.Texts("Cmd") : null;
        var conventionalPorts = changes.FollowsBaseConventions ? BaseConventions.Ports(environment) : [];
        runtime
            .With("Env", ImageConfig.VariableList(environment))
            .With("Entrypoint", Json.Array(Entrypoint(baseImage.Config, changes)))
            .With("Cmd", Json.Array(changes.Cmd ?? inheritedCmd ?? []))
            .With("WorkingDir", changes.WorkingDirectory ?? runtime.Text("WorkingDir"))
            .With("User", changes.User ?? DefaultUser(changes, runtime.Text("User"), BaseConventions.User(environment)))
            .With("ExposedPorts", Union(runtime, "ExposedPorts", changes.Ports.Concat(conventionalPorts)))
            .With("Volumes", Union(runtime, "Volumes", changes.Volumes))
            .With("StopSignal", changes.StopSignal ?? runtime.Text("StopSignal"))
            .With("Healthcheck", changes.Healthcheck?.ToJson() ?? runtime.Field("Healthcheck")?.DeepClone())
            .With("Labels", Json.Map(Labels(baseImage, changes)));
    }

    private static OrderedDictionary<string, string> Variables(ImageConfig baseConfig, ConfigChanges changes, DateTimeOffset created)
    {
        var environment = new OrderedDictionary<string, string>(baseConfig.Environment);
        changes.Release?.ApplyTo(environment, changes.BaseName, Timestamp(created));
        foreach (var change in changes.Environment)
        {
            var current = environment.GetValueOrDefault(change.Name);
            if (change is { Name: "PATH", Action: EnvironmentAction.Append or EnvironmentAction.Prepend })
            {
                current ??= ImageConfig.DefaultSearchPath;
            }

            environment[change.Name] = change.ApplyTo(current);
        }

        return environment;
    }

    private static Dictionary<string, string> Labels(Image baseImage, ConfigChanges changes)
    {
        var labels = new Dictionary<string, string>(baseImage.Config.Labels);

        // A base that we built has a recipe, which is not this image's.
        labels.Remove(Recipe.Label);
        if (changes.LabelsBaseDigest)
        {
            labels[Annotations.BaseDigest] = baseImage.Manifest.Digest.ToString();
        }

        foreach (var (name, value) in changes.Labels)
        {
            labels[name] = value;
        }

        return labels;
    }

    private static IEnumerable<string> Entrypoint(ImageConfig baseConfig, ConfigChanges changes)
    {
        var inherited = changes.FollowsBaseConventions ? BaseConventions.Entrypoint(baseConfig.Entrypoint) : baseConfig.Entrypoint;
        var entrypoint = changes.Entrypoint ?? inherited;
        return changes.Wrapper is null ? entrypoint : entrypoint.Prepend(changes.Wrapper);
    }

    private static string? DefaultUser(ConfigChanges changes, string? inherited, string? conventional)
    {
        var inheritsRoot = inherited?.Split(':')[0] is null or "" or "0" or "root";
        if (changes.AvoidsRoot && inheritsRoot)
        {
            return conventional ?? UnprivilegedUser;
        }

        return changes.FollowsBaseConventions ? conventional ?? inherited : inherited;
    }

    /// <summary>A set, which a config writes as an object with empty values.</summary>
    private static JsonObject Union(JsonObject runtime, string field, IEnumerable<string> added)
    {
        var set = new JsonObject();
        foreach (var member in runtime.Fields(field).Select(inherited => inherited.Key).Concat(added).Order(StringComparer.Ordinal))
        {
            set[member] = new JsonObject();
        }

        return set;
    }
}
