using Containerize.Core.Plans;

namespace Containerize.Apps.Processes;

/// <summary>One way to start an image, which <c>--entrypoint=TYPE</c> chooses. It has either a shell line or words.</summary>
internal sealed record ProcessType(string Name)
{
    public string? ShellLine { get; init; }

    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>Used only when the container is given none.</summary>
    public IReadOnlyList<string> DefaultArguments { get; init; } = [];

    public string? WorkingDirectory { get; init; }

    public IReadOnlyList<EnvironmentChange> Environment { get; init; } = [];

    /// <summary>Scripts in the image that the shell reads first.</summary>
    public IReadOnlyList<string> Profiles { get; init; } = [];

    /// <summary>Whether a buildpack made it the default.</summary>
    public bool IsDefault { get; init; }
}
