using System.Text;
using System.Text.Json.Nodes;
using Containerize.Core.Text;

namespace Containerize.Cli.Terminal;

/// <summary>Standard output, which holds results and nothing else. It is written once the progress bars are gone.</summary>
internal static class Output
{
    private static readonly StringBuilder Pending = new();

    public static void Result(bool asJson, JsonNode json, params IEnumerable<string> lines)
    {
        if (asJson)
        {
            Json(json);
        }
        else
        {
            Lines(lines);
        }
    }

    /// <summary>The JSON writer lets bidi overrides through. Printable spells them as JSON does, so the values stay the same.</summary>
    public static void Json(JsonNode json) => Pending.Append(Wording.Printable(json.ToText(indented: true), keepLines: true));

    public static void Lines(params IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Pending.AppendLine(Wording.Printable(line));
        }
    }

    public static void Flush()
    {
        // A Windows console would show UTF-8 in its own code page. Files and pipes get UTF-8 everywhere.
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
        {
            Console.Out.Write(Pending);
            return;
        }

        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(Pending.ToString()));
    }
}
