using System.CommandLine;
using Containerize.Apps.Settings;

namespace Containerize.Cli.Arguments;

/// <summary>A flag that is another name for a setting.</summary>
/// <param name="Placeholder">What the help shows for its value; null for a switch.</param>
internal sealed record Alias(string Name, string? Placeholder, Setting Setting, string Description)
{
    public Option Option { get; } =
        Placeholder is null
            ? new Option<bool>(Name) { Description = Description }
            : new Option<string[]>(Name) { HelpName = Placeholder, Description = Description };

    /// <summary>Joins repeated values into one property; without it the last one wins.</summary>
    public char? Separator { get; init; }

    public IEnumerable<SettingValue> Read(ParseResult parsed)
    {
        if (Option is Option<bool> flag)
        {
            return parsed.GetValue(flag) ? [new(Setting, "true")] : [];
        }

        var values = parsed.GetValue((Option<string[]>)Option) ?? [];
        if (Separator is { } separator && values.Length > 0)
        {
            return [new(Setting, string.Join(separator, values).Replace(',', separator))];
        }

        return values.Select(value => Placeholder == "K=V" ? Pair(value) : new(Setting, value));
    }

    private SettingValue Pair(string text)
    {
        var (name, value) = SettingArguments.Split(text, Name);
        return SettingValue.Pair((ItemList)Setting, name, value);
    }
}
