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

    /// <summary>An item's constructor takes escaped text, and would read a "%3B" in a value as a semicolon.</summary>
    public static ITaskItem ToItem(SettingValue value)
    {
        ITaskItem2 item = new TaskItem(value.Value.Replace("%", "%25", StringComparison.Ordinal));
        foreach (var (name, text) in value.Metadata ?? new Dictionary<string, string>())
        {
            item.SetMetadataValueLiteral(name, text);
        }

        return item;
    }

    private static SettingValue ToValue(ITaskItem item) =>
        Known.Find(item.GetMetadata("SettingList") is { Length: > 0 } list ? list : item.ItemSpec) switch
        {
            ItemList items => new(items, item.ItemSpec, items.Metadata.ToDictionary(name => name, item.GetMetadata)),
            Property property => new(property, item.GetMetadata("Value")),
            _ => throw new InvalidOperationException($"The targets pass '{item.ItemSpec}', which the settings table does not have."),
        };
}
