using System.Collections;

namespace Containerize.Core.Machine;

/// <summary>The environment variables of one build. A snapshot, because MSBuild reuses its process for later builds.</summary>
internal sealed class Variables(IReadOnlyDictionary<string, string> values)
{
    public static Variables OfProcess()
    {
        var values = new Dictionary<string, string>(
            OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal
        );
        foreach (DictionaryEntry entry in Environment.GetEnvironmentVariables())
        {
            values[(string)entry.Key] = (string?)entry.Value ?? "";
        }

        return new(values);
    }

    public IReadOnlyDictionary<string, string> All => values;

    public string? Home => this[OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME"];

    /// <summary>Where Podman and rootless Docker keep the user's settings.</summary>
    public string? ConfigHome => this["XDG_CONFIG_HOME"] ?? InHome(".config");

    /// <summary>Null when the variable is unset or empty.</summary>
    public string? this[string name] => values.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    /// <summary>Null for a user who has no home.</summary>
    public string? InHome(string path) => Home is { } home ? Path.Combine(home, path) : null;
}
