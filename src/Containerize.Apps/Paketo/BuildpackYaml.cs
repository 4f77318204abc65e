using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Containerize.Apps.Paketo;

/// <summary>The runtime versions in the older buildpack.yml.</summary>
internal static class BuildpackYaml
{
    private const int MostDepth = 64;

    /// <summary>Reads events and builds no tree, so no alias is ever expanded.</summary>
    public static List<KeyValuePair<string, string>> Variables(string text, string name)
    {
        var found = new List<KeyValuePair<string, string>>();
        try
        {
            var parser = new Parser(new StringReader(text));
            while (parser.MoveNext() && parser.Current is StreamStart or DocumentStart)
            {
            }

            Visit(parser, "", 0, found);
            return found;
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or EndOfStreamException)
        {
            throw new ContainerizeException(Codes.MalformedFile, $"'{name}' is not valid YAML{(failure is YamlException yaml ? $" at line {yaml.Start.Line}" : "")}. Correct the file.");
        }
    }

    private static void Visit(Parser parser, string path, int depth, List<KeyValuePair<string, string>> found)
    {
        if (depth > MostDepth)
        {
            throw new InvalidOperationException();
        }

        if (parser.TryConsume<MappingStart>(out _))
        {
            while (!parser.TryConsume<MappingEnd>(out _))
            {
                Visit(parser, $"{path}/{parser.Consume<Scalar>().Value.Trim().ToLowerInvariant()}", depth + 1, found);
            }
        }
        else if (parser.TryConsume<SequenceStart>(out _))
        {
            while (!parser.TryConsume<SequenceEnd>(out _))
            {
                Visit(parser, $"{path}/-", depth + 1, found);
            }
        }
        else if (parser.TryConsume<Scalar>(out var scalar))
        {
            var variable = path switch { "/nodejs/version" or "/node/version" => "BP_NODE_VERSION", "/java/version" or "/jvm/version" => "BP_JVM_VERSION", _ => null };
            found.AddRange(variable is null || scalar.Value.Length == 0 ? [] : [new(variable, scalar.Value)]);
        }
        else if (!parser.MoveNext() && depth > 0)
        {
            throw new EndOfStreamException();
        }
    }
}
