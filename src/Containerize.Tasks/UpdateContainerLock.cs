using Containerize.Apps.Building;
using Containerize.Apps.Settings;

namespace Containerize.Tasks;

/// <summary>Pins the base's tag to its present digest.</summary>
public sealed class UpdateContainerLock : ContainerizeTask
{
    private protected override Task RunAsync(SettingValues settings, Surroundings surroundings, CancellationToken cancellation) =>
        Locking.UpdateAsync(settings, surroundings, cancellation);
}
