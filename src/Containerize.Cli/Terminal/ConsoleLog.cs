using Containerize.Core.Machine;

namespace Containerize.Cli.Terminal;

/// <summary>Plain lines on standard error, for CI and pipes.</summary>
internal class ConsoleLog(bool verbose) : IBuildLog
{
    private readonly ProgressLines _progress = new(Console.Error.WriteLine, TimeProvider.System);

    /// <summary>Gives a command the log that suits where it runs.</summary>
    public static Task<int> RunAsync(bool verbose, Variables environment, Func<IBuildLog, Task<int>> command) =>
        Console.IsErrorRedirected || environment["CI"] is not (null or "false") || environment["TERM"] == "dumb"
            ? command(new ConsoleLog(verbose))
            : InteractiveLog.RunAsync(verbose, useColor: environment["NO_COLOR"] is null, command);

    public static void Error(ContainerizeException failure) =>
        Console.Error.WriteLine($"error {failure.Code}: {Wording.Printable(failure.Message, keepLines: true)}");

    public void Info(string message) => Write(Wording.Printable(message, keepLines: true), isWarning: false);

    public void Detail(string message)
    {
        if (verbose)
        {
            Info(message);
        }
    }

    public void Warn(string code, string message) => Write($"warning {code}: {Wording.Printable(message)}", isWarning: true);

    public virtual void Progress(string activity, long done, long total) => _progress.Report(activity, done, total);

    protected virtual void Write(string line, bool isWarning) => Console.Error.WriteLine(line);
}
