using Containerize.Apps.Settings;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace Containerize.Tasks;

/// <summary>
/// Maps between MSBuild items and settings. A property arrives as an item with its name and a Value; a member of an
/// item list arrives as itself, with the list's name in SettingList.
/// </summary>
internal static class SettingItems
{
    public static SettingValues Bind(IEnumerable<ITaskItem> items, string folder) => new([.. items.Select(ToValue)], folder);

    public static ITaskItem ToItem(SettingValue value) => ToItem(value.Value, value.Metadata ?? new Dictionary<string, string>());

    /// <summary>An item's constructor takes escaped text, and would read a "%3B" in a value as a semicolon.</summary>
    public static ITaskItem ToItem(string include, IReadOnlyDictionary<string, string> metadata)
    {
        ITaskItem2 item = new TaskItem(include.Replace("%", "%25", StringComparison.Ordinal));
        foreach (var (name, text) in metadata)
        {
            item.SetMetadataValueLiteral(name, text);
        }

        return item;
    }

    private static SettingValue ToValue(ITaskItem item)
    {
        var settingName = item.GetMetadata("SettingList") is { Length: > 0 } listName ? listName : item.ItemSpec;
        return Known.Find(settingName) switch
        {
            ItemList list => new(list, item.ItemSpec, list.Metadata.ToDictionary(name => name, item.GetMetadata)),
            Property property => new(property, item.GetMetadata("Value")),
            _ => throw new InvalidOperationException($"The targets pass '{item.ItemSpec}', which the settings table does not have."),
        };
    }
}
