using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Azure;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Microsoft.Build.Framework;

namespace Containerize.Tasks;

/// <summary>What our tasks share: settings in, a coded error out, and cancellation.</summary>
public abstract class ContainerizeTask : Microsoft.Build.Utilities.Task, ICancelableTask, IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();

    /// <summary>Every property and item of the settings table, as Containerize.Settings.targets gathers them.</summary>
    [Required]
    public ITaskItem[] Settings { get; set; } = [];

    [Required]
    public string ProjectDirectory { get; set; } = "";

    public void Cancel() => _cancellation.Cancel();

    public override bool Execute()
    {
        var log = new TaskLog(Log);
        try
        {
            var settings = SettingItems.Bind(Settings, ProjectDirectory);
            var surroundings = new Surroundings(Variables.OfProcess(), log, SignInToCloud);
            Task.Run(() => RunAsync(settings, surroundings, _cancellation.Token)).GetAwaiter().GetResult();
            return true;
        }
        catch (Exception) when (_cancellation.IsCancellationRequested)
        {
            return false;
        }
        catch (Exception failure)
        {
            log.Error(ContainerizeException.From(failure));
            return false;
        }
    }

    public void Dispose()
    {
        _cancellation.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected abstract Task RunAsync(SettingValues settings, Surroundings surroundings, CancellationToken cancellation);

    /// <summary>A method of its own, so that not even our Azure assembly loads until a registry has refused us.</summary>
    private static HttpMessageHandler? SignInToCloud(Uri registry, Repository repository, HttpMessageHandler transport) =>
        EntraSignIn.For(registry, repository, transport);
}
