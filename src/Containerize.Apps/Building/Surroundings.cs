using Containerize.Core.Machine;
using Containerize.Core.Registry;

namespace Containerize.Apps.Building;

/// <summary>What MSBuild or the command line gives a command besides its settings.</summary>
internal sealed record Surroundings(Variables Environment, IBuildLog Log, CloudSignIn? CloudSignIn = null)
{
    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromMilliseconds(200);
}
