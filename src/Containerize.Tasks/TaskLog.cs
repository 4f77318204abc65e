using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace Containerize.Tasks;

internal sealed class TaskLog : IBuildLog
{
    /// <summary>Stands where MSBuild would show the place in our targets, which is of no use to anyone.</summary>
    private const string Origin = "Containerize";

    private readonly TaskLoggingHelper _log;
    private readonly ProgressLines _progress;

    public TaskLog(TaskLoggingHelper log)
    {
        _log = log;
        _progress = new(Info, TimeProvider.System);
    }

    public void Info(string message) => Write(() => _log.LogMessage(MessageImportance.High, "{0}", Wording.Printable(message)));

    public void Detail(string message) => Write(() => _log.LogMessage(MessageImportance.Low, "{0}", Wording.Printable(message)));

    public void Warn(string code, string message) =>
        Write(() => _log.LogWarning(null, code, null, Origin, 0, 0, 0, 0, "{0}", Wording.Printable(message)));

    public void Error(ContainerizeException failure) =>
        _log.LogError(Origin, failure.Code, null, Origin, 0, 0, 0, 0, "{0}", Wording.Printable(failure.Message, keepLines: true));

    public void Progress(string activity, long done, long total) => _progress.Report(activity, done, total);

    private static void Write(Action write)
    {
        try
        {
            write();
        }
        catch (InvalidOperationException)
        {
            // Work that was abandoned after a failure can outlive its task, and MSBuild then takes no more messages.
        }
    }
}
