using System.Collections.Immutable;
using Containerize.Core.Tags;

namespace Containerize.Core.Plans;

internal enum EnvironmentAction
{
    Override,
    Default,
    Append,
    Prepend,
}

internal sealed record EnvironmentChange(
    string Name,
    string Value,
    EnvironmentAction Action = EnvironmentAction.Override,
    string Delimiter = ""
)
{
    public string ApplyTo(string? current) =>
        Action switch
        {
            _ when string.IsNullOrEmpty(current) => Value,
            EnvironmentAction.Default => current,
            EnvironmentAction.Append => current + Delimiter + Value,
            EnvironmentAction.Prepend => Value + Delimiter + current,
            _ => Value,
        };
}

/// <summary>What an application changes in its base's config. What is left null or empty is inherited.</summary>
internal sealed record ConfigChanges
{
    public IReadOnlyList<string>? Entrypoint { get; init; }

    /// <summary>As in a Dockerfile, the base's is inherited only together with the base's entrypoint.</summary>
    public IReadOnlyList<string>? Cmd { get; init; }

    /// <summary>A program that goes in front of the entrypoint, whether that is ours or inherited.</summary>
    public string? Wrapper { get; init; }

    /// <summary>Inherits the base's Cmd under a new entrypoint too.</summary>
    public bool KeepsBaseCmd { get; init; }

    public string? WorkingDirectory { get; init; }

    public string? User { get; init; }

    /// <summary>With no <see cref="User"/>, and a base that runs as root: its APP_UID, or else an unprivileged user.</summary>
    public bool AvoidsRoot { get; init; }

    /// <summary>Applied in order.</summary>
    public IReadOnlyList<EnvironmentChange> Environment { get; init; } = [];

    public ImmutableDictionary<string, string> Labels { get; init; } = [];

    /// <summary>Each as <c>number/protocol</c>.</summary>
    public IReadOnlyList<string> Ports { get; init; } = [];

    public IReadOnlyList<string> Volumes { get; init; } = [];

    public string? StopSignal { get; init; }

    public Healthcheck? Healthcheck { get; init; }

    public ReleaseStamp? Release { get; init; }

    /// <summary>The base, as the user named it.</summary>
    public string BaseName { get; init; } = "scratch";

    public bool LabelsBaseDigest { get; init; }

    /// <summary>Reads the base as Microsoft's images mean it to be read: see <see cref="BaseConventions"/>.</summary>
    public bool FollowsBaseConventions { get; init; }
}
