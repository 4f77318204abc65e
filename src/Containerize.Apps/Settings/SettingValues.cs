namespace Containerize.Apps.Settings;

/// <summary>The one binder: what was set, from whichever source, read by the table. Later values win over earlier ones.</summary>
/// <param name="folder">What relative paths start from: the project's folder, or the shell's.</param>
internal sealed class SettingValues(IReadOnlyList<SettingValue> values, string folder)
{
    private readonly ILookup<string, SettingValue> _byName = values.ToLookup(value => value.Setting.Name);

    public IReadOnlyList<SettingValue> All => values;

    public string Folder => folder;

    /// <summary>Null for a property that is unset or empty. One with choices comes back in the table's spelling.</summary>
    public string? this[Property property] =>
        property.Choices.Length == 0 ? Find(property)?.Value : Find(property)?.AsOneOf(property.Choices);

    public IEnumerable<SettingValue> this[ItemList list] => _byName[list.Name];

    public SettingValue? Find(Property property) => _byName[property.Name].LastOrDefault() is { Value.Length: > 0 } found ? found : null;

    public bool Flag(Property property, bool byDefault = false)
    {
        var found = Find(property);
        return found?.Value.Trim().ToLowerInvariant() switch
        {
            null => byDefault,
            "true" or "yes" or "on" or "1" => true,
            "false" or "no" or "off" or "0" => false,
            _ => throw found.Invalid("Use true or false."),
        };
    }

    /// <summary>Split at semicolons. Shells and MSBuild leave quotes around such a list more often than not.</summary>
    public IReadOnlyList<string> List(Property property) =>
        this[property]?.Trim().Trim('"', '\'').Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        ?? [];

    public TimeSpan? Duration(Property property)
    {
        if (Find(property) is not { } found)
        {
            return null;
        }

        return Durations.TryParse(found.Value) is { Ticks: > 0 } duration ? duration : throw found.Invalid(Durations.Expected);
    }

    public string? BuildVariable(string name) => this[Known.BuildVariable].LastOrDefault(variable => variable.Value == name)?["Value"];

    public IReadOnlyList<string> Words(ItemList list) => [.. this[list].Select(item => item.Value)];

    public string? Path(Property property) => this[property] is { } path ? FullPath(path) : null;

    /// <summary>Takes backslashes as separators on every system, as MSBuild does.</summary>
    public string FullPath(string path)
    {
        if (path.Contains('\0'))
        {
            throw new ContainerizeException(Codes.InvalidSetting, $"'{Wording.Excerpt(path)}' is not a path.");
        }

        return System.IO.Path.GetFullPath(path.Replace('\\', '/'), folder);
    }

    public SettingValues With(params IEnumerable<SettingValue> winning) => new([.. values, .. winning], folder);

    public SettingValues Without(Setting setting) => new([.. values.Where(value => value.Setting != setting)], folder);

    /// <summary>An empty default is left out, and an empty property does not hide a default.</summary>
    public SettingValues WithDefaults(params IEnumerable<SettingValue> defaults)
    {
        var given = values.Where(value => value.Setting is not Property property || Find(property) is not null);
        return new([.. defaults.Where(value => value.Value.Length > 0), .. given], folder);
    }

    /// <summary>The settings of one platform: these, completed by what its inner build adds.</summary>
    public SettingValues ForPlatform(SettingValues inner)
    {
        var replaced = inner.All
            .Where(value => value.Setting.PerPlatform && value.Value.Length > 0)
            .Select(value => value.Setting.Name)
            .ToHashSet();
        var kept = values.Where(value => !replaced.Contains(value.Setting.Name));
        var added = inner.All.Where(value => value.Setting switch
        {
            { PerPlatform: true } => replaced.Contains(value.Setting.Name),
            ItemList list => !HasItem(list, value),
            _ => false,
        });
        return new([.. kept, .. added], folder);
    }

    private bool HasItem(ItemList list, SettingValue item) =>
        this[list].Any(known => known.Value == item.Value && list.Metadata.All(name => known[name] == item[name]));
}
