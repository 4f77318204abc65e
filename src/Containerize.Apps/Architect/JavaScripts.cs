using System.Text.RegularExpressions;
using Containerize.Apps.Planning;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>The scripts that a Java deliverable gets on a plain JRE. Their paths start at the application's folder.</summary>
internal static partial class JavaScripts
{
    public const string StartPath = "/bin/containerize-start.sh";
    public const string LivenessPath = "/bin/liveness.sh";
    public const string ReadinessPath = "/bin/readiness.sh";
    private const string ProbeFolder = "/.containerize/readiness";
    private const string RunProbe = $"exec java -Xmx16m -cp {Bundle.AppFolder}{ProbeFolder}";

    public static bool HasVariable(string word) => Variable().IsMatch(word);

    /// <summary>It execs Java, so that signals arrive there.</summary>
    /// <param name="expanded">Words from the metadata: text, except for each <c>${NAME}</c>.</param>
    public static FileEntry Start(IEnumerable<string> fixedPart, IEnumerable<string> expanded)
    {
        string[] words = [.. fixedPart.Select(ShellWords.Quote), "$JAVA_OPTIONS", .. expanded.Select(Expanding)];
        return Bundle.Script(StartPath, $"set -f\nexec {string.Join(' ', words)} \"$@\"");
    }

    /// <summary>Java makes the requests, because it is the one client that every JRE base has.</summary>
    public static IEnumerable<FileEntry> Probes() =>
        [
            Bundle.Script(LivenessPath, "exit 0"),
            Bundle.Script(
                ReadinessPath,
                $$"""
                port=${HTTP_PORT:-8080}
                [ -n "$READINESS_CHECK_URL" ] || {{RunProbe}}/tcp Probe "http://localhost:$port/"
                [ -z "$READINESS_ON_MANAGEMENT_PORT" ] || port=${MANAGEMENT_HTTP_PORT:-8081}
                {{RunProbe}}/http Probe "http://localhost:$port/${READINESS_CHECK_URL#/}"
                """
            ),
            FileEntry.Generated($"{ProbeFolder}/http/Probe.class", JavaProbe.ClassFile()),
            FileEntry.Generated($"{ProbeFolder}/tcp/Probe.class", JavaProbe.ClassFile(connectsOnly: true)),
        ];

    /// <summary>A variable that is a whole word is left unquoted, so that it can hold several options, or none.</summary>
    private static string Expanding(string word) =>
        Variable().Split(word) switch
        {
            ["", var whole, ""] => whole,
            [var text] => ShellWords.Quote(text),
            var parts => string.Concat(parts.Where(part => part.Length > 0).Select(QuotePart)),
        };

    private static string QuotePart(string part) => HasVariable(part) ? $"\"{part}\"" : ShellWords.Quote(part);

    [GeneratedRegex(@"(\$\{[A-Za-z_][A-Za-z0-9_]*\})")]
    private static partial Regex Variable();
}
