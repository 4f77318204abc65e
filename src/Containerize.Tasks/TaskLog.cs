using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace Containerize.Tasks;

internal sealed class TaskLog : IBuildLog
{
    private readonly TaskLoggingHelper _log;
    private readonly ProgressLines _progress;

    public TaskLog(TaskLoggingHelper log) => (_log, _progress) = (log, new(Info, TimeProvider.System));

    public void Info(string message) => Write(() => _log.LogMessage(MessageImportance.High, "{0}", Wording.Printable(message)));

    public void Detail(string message) => Write(() => _log.LogMessage(MessageImportance.Low, "{0}", Wording.Printable(message)));

    public void Warn(string code, string message) =>
        Write(() => _log.LogWarning(null, code, null, "Containerize", 0, 0, 0, 0, "{0}", Wording.Printable(message)));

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
