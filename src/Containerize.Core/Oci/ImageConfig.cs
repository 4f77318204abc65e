using System.Text.Json.Nodes;
using Containerize.Core.Text;

namespace Containerize.Core.Oci;

/// <summary>An image's configuration blob: its raw bytes, and the fields that we read from them.</summary>
internal sealed class ImageConfig
{
    public const int MaxBytes = 16 << 20;
    public const string DefaultSearchPath = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

    /// <summary>Starts the <c>created_by</c> of each step that we add to a history; the layer's name follows.</summary>
    public const string OurStepPrefix = "containerize: ";
    private readonly JsonObject _json;

    private ImageConfig(byte[] bytes, JsonObject json)
    {
        _json = json;
        Bytes = bytes;
        Digest = Digest.Of(bytes);
        DiffIds = [.. (json.Field("rootfs").Texts("diff_ids") ?? []).Select(Digest.Parse)];
        Labels = Runtime.TextMap("Labels");

        var environment = new OrderedDictionary<string, string>();
        foreach (var pair in (Runtime.Texts("Env") ?? []).Select(variable => variable.Split('=', 2)))
        {
            environment[pair[0]] = pair.ElementAtOrDefault(1) ?? "";
        }

        Environment = environment;
    }

    public byte[] Bytes { get; }

    /// <summary>What engines call the image ID.</summary>
    public Digest Digest { get; }

    public IReadOnlyList<Digest> DiffIds { get; }

    /// <summary>Very old images name no platform; engines take them for linux/amd64. Either half may be missing alone.</summary>
    public Platform Platform => new(Stated("os") ?? "linux", Stated("architecture") ?? "amd64", Stated("variant"));

    public string? Created => _json.Text("created");

    /// <summary>In the image's order. Of two variables with one name the last wins, as it does in a container.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; }

    public IReadOnlyDictionary<string, string> Labels { get; }

    public IReadOnlyList<string> Entrypoint => Runtime.Texts("Entrypoint") ?? [];

    /// <summary>The image's PATH, or the one that engines give an image without.</summary>
    public string SearchPath => Environment.GetValueOrDefault("PATH", DefaultSearchPath);

    public string User => Runtime.Text("User") ?? "";

    private JsonNode? Runtime => _json.Field("config");

    public static ImageConfig Parse(byte[] bytes, string origin) =>
        Json.TryParse(bytes, origin) is JsonObject json
            ? new(bytes, json)
            : throw new ContainerizeException(
                Codes.InvalidImage,
                $"The config of '{origin}' is not a JSON object. Check that it is a container image."
            );

    public static ImageConfig From(JsonObject json) => new(json.ToBytes(), json);

    /// <summary>The value of <c>rootfs</c>.</summary>
    public static JsonObject RootFileSystem(IEnumerable<Layer> layers) =>
        new() { ["type"] = "layers", ["diff_ids"] = Json.Array(layers.Select(layer => layer.DiffId.ToString())) };

    /// <summary>The value of <c>Env</c>.</summary>
    public static JsonArray VariableList(IReadOnlyDictionary<string, string> environment) =>
        Json.Array(environment.Select(variable => $"{variable.Key}={variable.Value}"));

    /// <summary>Null if the label is absent or holds no JSON.</summary>
    public JsonNode? LabelJson(string label) => Json.TryParse(Labels.GetValueOrDefault(label, ""));

    /// <summary>A copy of the whole document, to change.</summary>
    public JsonObject ToJson() => _json.DeepClone().AsObject();

    /// <summary>What the history calls each layer: our name for it, or another builder's command.</summary>
    public List<string> LayerNames() => [.. History().Where(MakesLayer).Select(LayerName)];

    public static bool MakesLayer(JsonObject historyStep) => !historyStep.Flag("empty_layer");

    /// <summary>A copy of the history with exactly one step for each layer, which some registries insist on.</summary>
    public List<JsonObject> History()
    {
        var steps = new List<JsonObject>();
        var described = 0;
        foreach (var step in _json.Items("history").OfType<JsonObject>().Select(step => step.DeepClone().AsObject()))
        {
            if (MakesLayer(step) && ++described > DiffIds.Count)
            {
                step["empty_layer"] = true;
            }

            steps.Add(step);
        }

        steps.AddRange(DiffIds.Skip(described).Select(_ => new JsonObject { ["comment"] = "no history" }));
        return steps;
    }

    private static string LayerName(JsonObject step)
    {
        var comment = step.Text("comment") ?? "";
        var command = step.Text("created_by");
        return string.IsNullOrEmpty(command) || command == OurStepPrefix + comment ? comment : command;
    }

    private string? Stated(string field) => _json.Text(field) is { Length: > 0 } value ? value : null;
}
