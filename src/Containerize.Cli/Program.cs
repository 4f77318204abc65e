using System.CommandLine;
using Containerize.Cli.Commands;
using Containerize.Cli.Projects;
using Containerize.Cli.Terminal;
using Containerize.Core.Machine;

var root = new RootCommand("Builds container images with no Dockerfile and no daemon.")
{
    BuildCommand.Create(),
    RetagCommand.Create(),
    RebaseCommand.Create(),
    InspectCommand.Create(),
    DiffCommand.Create(),
    CacheCommand.Create(),
    BuildpackCommand.Create(),
};

// OpenShift starts a custom builder with no arguments.
args = args.Length == 0 && OpenShiftBuild.IsInEnvironment(Variables.OfProcess()) ? ["build"] : args;

// An argument that starts with '@' is text, such as a Java argument file, and never a file of further arguments.
var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction && args.Length > 0)
{
    var problems = string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct());
    ConsoleLog.Error(
        new(
            Codes.InvalidSetting,
            $"{problems} 'containerize {(parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ")}--help' shows the usage."
        )
    );
    return ExitCodes.Error;
}

return args.Length == 0
    ? await root.Parse("--help").InvokeAsync()
    : await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(5) });
