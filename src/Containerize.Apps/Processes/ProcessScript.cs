using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Processes;

/// <summary>The shell script that starts a process type. Only its command line is shell; all else is quoted.</summary>
internal static class ProcessScript
{
    /// <summary>A type is often named like the program that it runs, and must not find itself.</summary>
    private const string LeavePath = $$"""case $PATH in *{{ProcessApp.Folder}}:*) PATH=${PATH%%{{ProcessApp.Folder}}:*}${PATH#*{{ProcessApp.Folder}}:} ;; esac""";

    public static string For(ProcessType process, string? prelude) => string.Join('\n', new[] { "#!/bin/sh", LeavePath }
        .Concat(process.Profiles.Prepend(prelude).OfType<string>().Select(script => $". {ShellWords.Quote(script)}"))
        .Concat(process.Environment.Select(Export))
        .Append(process.WorkingDirectory is null ? null : $"cd {ShellWords.Quote(process.WorkingDirectory)} || exit")
        .Append(process.DefaultArguments.Count == 0 ? null : $"[ $# -gt 0 ] || set -- {Quoted(process.DefaultArguments)}")
        .Append(Command(process))
        .OfType<string>()) + "\n";

    /// <summary>One command replaces the shell, so that signals reach it. A list or a pipeline cannot.</summary>
    private static string Command(ProcessType process) => process.ShellLine switch
    {
        null => $"exec {Quoted(process.Words)} \"$@\"",
        var line when line.Any(";&|(){\n".Contains) && !IsOneCommand(line) => line,
        var line when line.StartsWith("exec ", StringComparison.Ordinal) => $"{line} \"$@\"",
        var line when line.Split(' ')[0].Contains('=') => $"exec env {line} \"$@\"",
        var line => $"exec {line} \"$@\"",
    };

    /// <summary>Whether the operators in a line are all quoted, or only the braces of a variable.</summary>
    private static bool IsOneCommand(string line) => ShellWords.TrySplitSimple(string.Concat(line.Where(c => c is not ('$' or '*' or '?' or '[')))) is [not "{", ..];

    private static string Export(EnvironmentChange change)
    {
        var (name, value, delimiter) = (change.Name, ShellWords.Quote(change.Value), ShellWords.Quote(change.Delimiter));
        return !name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') || char.IsAsciiDigit(name[0])
            ? throw new ContainerizeException(Codes.InvalidSetting, $"A process sets '{Wording.Excerpt(name)}', which a shell cannot. Use letters, digits and '_'.")
            : change.Action switch
            {
                EnvironmentAction.Default => $"[ -n \"${name}\" ] || export {name}={value}",
                EnvironmentAction.Append => $"{name}=${{{name}:+${name}{delimiter}}}{value}; export {name}",
                EnvironmentAction.Prepend => $"{name}={value}${{{name}:+{delimiter}${name}}}; export {name}",
                _ => $"export {name}={value}",
            };
    }

    private static string Quoted(IEnumerable<string> words) => string.Join(' ', words.Select(ShellWords.Quote));
}
