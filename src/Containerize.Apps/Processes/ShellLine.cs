using System.Buffers;
using System.Text.RegularExpressions;

namespace Containerize.Apps.Processes;

/// <summary>Turns a command line into the last line of a script.</summary>
internal static partial class ShellLine
{
    /// <summary>Words that only the shell itself can run.</summary>
    private static readonly string[] Builtins = ["", "!", ".", ":", "[[", "cd", "command", "eval", "exit", "export", "source", "time"];

    private static readonly SearchValues<char> Operators = SearchValues.Create(";&|(){'\"`\\");

    /// <summary>One command replaces the shell, so that signals reach it, and gets the container's arguments. A list cannot.</summary>
    public static string Replacing(string line)
    {
        // The same length as the line, with nothing left that could be taken for an operator but is none.
        var bare = Literal().Replace(line, match => new string('_', match.Length));
        var end = Comment().Match(bare) is { Success: true } comment ? comment.Index : bare.Length;
        var start = Assignments().Match(bare[..end]).Length;
        var program = bare[start..end].Split(' ', '\t')[0];
        if (bare.Contains('\n') || bare.AsSpan(0, end).ContainsAny(Operators) || Builtins.Contains(program))
        {
            return line;
        }

        var exec = program == "exec" ? "" : "exec ";
        var arguments = UsesArguments().IsMatch(line[..end]) ? "" : " \"$@\"";
        return $"{line[..start]}{exec}{line[start..end]}{arguments}";
    }

    [GeneratedRegex("""\\.|'[^']*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\$\{[^{}]*\}|\$\([^()]*\)|[<>]&""", RegexOptions.NonBacktracking)]
    private static partial Regex Literal();

    [GeneratedRegex(@"(?:\A|\s)#")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\A\s*(?:[A-Za-z_][A-Za-z0-9_]*=\S*\s*)*")]
    private static partial Regex Assignments();

    [GeneratedRegex(@"\$\{?[@*]")]
    private static partial Regex UsesArguments();
}
