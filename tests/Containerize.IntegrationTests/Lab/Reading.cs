using System.Text.Json.Nodes;

namespace Containerize.IntegrationTests.Lab;

/// <summary>Short ways to read JSON and streams in assertions.</summary>
public static class Reading
{
    /// <summary>A string field that must be there.</summary>
    public static string Text(this JsonNode? node, string field) =>
        (string?)node?[field] ?? throw new AssertFailedException($"No '{field}' in {node}");

    /// <summary>The items of an array; none if it is absent.</summary>
    public static JsonNode[] Items(this JsonNode? array) => [.. array?.AsArray().Select(item => item!) ?? []];

    public static string[] Strings(this JsonNode? array) => [.. array.Items().Select(item => (string)item!)];

    public static byte[] ReadToEnd(this Stream stream)
    {
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }
}
