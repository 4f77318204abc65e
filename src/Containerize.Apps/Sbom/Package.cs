namespace Containerize.Apps.Sbom;

/// <param name="Ecosystem">The type of its package URL; null for a jar that does not say where it is from.</param>
internal sealed record Package(string? Ecosystem, string? Group, string Name, string? Version)
{
    public string? Url
    {
        get
        {
            var group = Group is null ? "" : $"{Uri.EscapeDataString(Group)}/";
            var version = Version is null ? "" : $"@{Uri.EscapeDataString(Version)}";
            return Ecosystem is null ? null : $"pkg:{Ecosystem}/{group}{Uri.EscapeDataString(Name)}{version}";
        }
    }

    /// <summary>What tells it from other packages, and sorts it among them.</summary>
    public string Identity => Url ?? $"{Name} {Version}";
}
