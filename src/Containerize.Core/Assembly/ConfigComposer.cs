using System.Globalization;
using System.Text.Json.Nodes;
using Containerize.Core.Oci;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Core.Assembly;

/// <summary>An image's config as a pure function of its base, its changes and its layers. Fields that we do not know survive.</summary>
internal static class ConfigComposer
{
    private const string Creator = "containerize: ";

    public static bool IsOurs(JsonObject? historyStep) =>
        historyStep.Text("created_by")?.StartsWith(Creator, StringComparison.Ordinal) == true;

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
        config["rootfs"] = new JsonObject
        {
            ["type"] = "layers",
            ["diff_ids"] = Json.Array(baseImage.Layers.Concat(added).Select(layer => layer.DiffId.ToString())),
        };

        // Our version is left out, so that upgrading changes no digest.
        config["history"] = Json.Array(
            baseImage
                .Config.History()
                .Concat(
                    added.Select(layer => new JsonObject
                    {
                        ["created"] = Timestamp(created),
                        ["created_by"] = Creator + layer.Name,
                        ["comment"] = layer.Name,
                    })
                )
        );
        return ImageConfig.From(config);
    }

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
        var environment = new OrderedDictionary<string, string>(baseImage.Config.Environment);
        changes.Release?.ApplyTo(environment, changes.BaseName, Timestamp(created));
        foreach (var change in changes.Environment)
        {
            environment[change.Name] = change.ApplyTo(
                environment.GetValueOrDefault(change.Name)
                    ?? (
                        change is { Name: "PATH", Action: EnvironmentAction.Append or EnvironmentAction.Prepend }
                            ? ImageConfig.DefaultSearchPath
                            : null
                    )
            );
        }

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

        var conventional = changes.FollowsBaseConventions;
        var entrypoint = changes.Entrypoint
            ?? (conventional ? BaseConventions.Entrypoint(baseImage.Config.Entrypoint) : baseImage.Config.Entrypoint);
        runtime
            .With("Env", Json.Array(environment.Select(variable => $"{variable.Key}={variable.Value}")))
            .With("Entrypoint", Json.Array(changes.Wrapper is null ? entrypoint : entrypoint.Prepend(changes.Wrapper)))
            .With(
                "Cmd",
                Json.Array(changes.Cmd ?? (changes.Entrypoint is null || changes.KeepsBaseCmd ? runtime.Texts("Cmd") : null) ?? [])
            )
            .With("WorkingDir", changes.WorkingDirectory ?? runtime.Text("WorkingDir"))
            .With("User", changes.User ?? DefaultUser(changes, runtime.Text("User"), BaseConventions.User(environment)))
            .With(
                "ExposedPorts",
                Union(runtime, "ExposedPorts", changes.Ports.Concat(conventional ? BaseConventions.Ports(environment) : []))
            )
            .With("Volumes", Union(runtime, "Volumes", changes.Volumes))
            .With("StopSignal", changes.StopSignal ?? runtime.Text("StopSignal"))
            .With("Healthcheck", changes.Healthcheck?.ToJson() ?? runtime.Field("Healthcheck")?.DeepClone())
            .With("Labels", Json.Map(labels));
    }

    /// <summary>1000 is the unprivileged user that the Node and Ubuntu images have.</summary>
    private static string? DefaultUser(ConfigChanges changes, string? inherited, string? conventional) =>
        changes.AvoidsRoot && inherited?.Split(':')[0] is null or "" or "0" or "root" ? conventional ?? "1000:1000"
        : changes.FollowsBaseConventions ? conventional ?? inherited
        : inherited;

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
