namespace Containerize.Apps.Settings;

/// <summary>A row of the settings table. A name that starts with an underscore passes between our own targets and tasks.</summary>
internal abstract record Setting(string Name)
{
    public bool IsPublic => Name[0] != '_';

    /// <summary>In a multi-platform .NET build, the inner build's value replaces the outer build's.</summary>
    public bool PerPlatform { get; init; }

    /// <summary>Its value is a path on this machine.</summary>
    public bool IsPath { get; init; }
}

/// <param name="Choices">The values that it takes, in any letter case; empty for free text.</param>
internal sealed record Property(string Name, params string[] Choices) : Setting(Name);

internal sealed record ItemList(string Name, params string[] Metadata) : Setting(Name);
