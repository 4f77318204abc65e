using System.Text.RegularExpressions;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>Refuses a new base that the configs alone show to be the wrong one. What they do not show is not held against it.</summary>
internal static partial class BaseCompatibility
{
    private static readonly string[] RuntimeVariables = ["DOTNET_VERSION", "ASPNET_VERSION", "JAVA_VERSION", "NODE_VERSION", "PYTHON_VERSION"];

    public static void Ensure(string name, Image image, int baseLayers, string? oldBaseName, Image newBase, string newBaseName)
    {
        ContainerizeException Refusal(string difference) => new(Codes.IncompatibleBase, $"'{name}' cannot move to '{newBaseName}': {difference}. Build it again on that base.");

        if (!image.Platform.CanRun(newBase.Platform))
        {
            throw Refusal($"the image is for {image.Platform} and the base for {newBase.Platform}");
        }

        if (CLibrary(image.Config, baseLayers, oldBaseName) is { } before && CLibrary(newBase.Config, newBase.Layers.Count, newBaseName) is { } after && before != after)
        {
            throw Refusal($"it was built on {before} and the base has {after}");
        }

        foreach (var variable in RuntimeVariables)
        {
            if (Major(image.Config, variable) is { } old && Major(newBase.Config, variable) is { } now && old != now)
            {
                throw Refusal($"it was built on {variable} {old} and the base has {now}");
            }
        }
    }

    /// <summary>Java 8 calls itself 1.8, and Python's minor version is what its packages are built for.</summary>
    private static string? Major(ImageConfig config, string variable) =>
        (variable == "PYTHON_VERSION" ? MajorAndMinor() : MajorOnly()).Match(config.Environment.GetValueOrDefault(variable, "")) is { Success: true } match
            ? match.Groups[1].Value
            : null;

    private static string? CLibrary(ImageConfig config, int baseLayers, string? baseName)
    {
        var layers = 0;
        var steps = config.History().TakeWhile(step => step.Flag("empty_layer") || ++layers <= baseLayers).Select(step => step.Text("created_by"));
        var evidence = string.Join('\n', [.. steps, .. config.Environment.Keys, baseName?[(baseName.LastIndexOf('/') + 1)..], config.Labels.GetValueOrDefault(Annotations.RefName)]);
        return Musl().IsMatch(evidence) ? "musl" : Glibc().IsMatch(evidence) ? "glibc" : null;
    }

    [GeneratedRegex(@"\A[^0-9]*(?:1\.)?([0-9]+)")]
    private static partial Regex MajorOnly();

    [GeneratedRegex(@"\A([0-9]+\.[0-9]+)")]
    private static partial Regex MajorAndMinor();

    [GeneratedRegex(@"alpine|\bmusl\b|\bapk add\b", RegexOptions.IgnoreCase)]
    private static partial Regex Musl();

    [GeneratedRegex(@"debian|ubuntu|bookworm|trixie|jammy|noble|azurelinux|\bglibc\b|\b(?:apt-get|t?dnf|microdnf|yum)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Glibc();
}
