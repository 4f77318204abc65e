using Containerize.Apps.Building;
using Containerize.Apps.Settings;

namespace Containerize.Tasks;

/// <summary>Pins the base's tag to its present digest.</summary>
public sealed class UpdateContainerLock : ContainerizeTask
{
    private protected override async Task RunAsync(SettingValues settings, Surroundings surroundings, CancellationToken cancellation)
    {
        using var session = new Session(settings, surroundings);
        await Locking.UpdateAsync(settings, session, cancellation);
    }
}
