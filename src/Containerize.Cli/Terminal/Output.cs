using System.Text;
using System.Text.Json.Nodes;
using Containerize.Core.Text;

namespace Containerize.Cli.Terminal;

/// <summary>Standard output, which holds results and nothing else. It is written once the progress bars are gone.</summary>
internal static class Output
{
    private static readonly List<byte[]> Pending = [];

    public static void Result(bool asJson, JsonNode json, params IEnumerable<string> lines)
    {
        // The JSON writer lets bidi overrides through. Printable spells them as JSON does, so the values stay the same.
        var text = asJson
            ? Wording.Printable(json.ToText(indented: true), keepLines: true)
            : string.Concat(lines.Select(line => Wording.Printable(line) + Environment.NewLine));
        Bytes(Encoding.UTF8.GetBytes(text));
    }

    public static void Bytes(byte[] content) => Pending.Add(content);

    public static void Flush()
    {
        // A Windows console would show UTF-8 in its own code page. Files and pipes get UTF-8 everywhere.
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
        {
            Pending.ForEach(content => Console.Out.Write(Encoding.UTF8.GetString(content)));
            return;
        }

        using var output = Console.OpenStandardOutput();
        Pending.ForEach(content => output.Write(content));
    }
}
