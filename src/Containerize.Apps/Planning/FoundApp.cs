using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Planning;

/// <summary>What was recognised in a deliverable.</summary>
/// <param name="Description">Completes the sentence "Found ...".</param>
/// <param name="DefaultBase">Asked only when no base is set, because there may be none that fits.</param>
internal sealed record FoundApp(IApp App, string Description, string Name, string? Version, Func<string> DefaultBase)
{
    /// <summary>Where its Procfile would be, if that is not the folder around the deliverable.</summary>
    public FileTree? Project { get; init; }

    /// <summary>Further settings that the deliverable implies. The user's own win.</summary>
    public IReadOnlyList<SettingValue> Defaults { get; init; } = [];
}
