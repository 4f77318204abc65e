using System.Globalization;
using Containerize.Apps.Settings;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>The settings that shape a running container, laid over what an app kind chose. The user's always win.</summary>
internal static class RuntimeSettings
{
    public static ConfigChanges Apply(ConfigChanges own, SettingValues settings) => StartCommand.Apply(own, settings) with
    {
        User = settings[Known.User]?.Trim() ?? own.User,
        Environment = [.. own.Environment, .. settings[Known.EnvironmentVariable].Select(Variable)],
        Ports = [.. own.Ports, .. settings[Known.Port].Select(Port)],
        Labels = own.Labels.SetItems(settings[Known.Label].Select(label => KeyValuePair.Create(label.Value, label["Value"] ?? ""))),
        LabelsBaseDigest = settings.Flag(Known.GenerateLabels, byDefault: true) && settings.Flag(Known.LabelBaseDigest, byDefault: true),
    };

    public static bool IsVariableName(string name) => name.Length > 0 && !name.Any(c => c == '=' || char.IsWhiteSpace(c) || char.IsControl(c));

    private static EnvironmentChange Variable(SettingValue item) => IsVariableName(item.Value)
        ? new(item.Value, item["Value"] ?? "")
        : throw item.Invalid("A variable's name has no '=' and no spaces; its value goes in the metadata Value.");

    private static string Port(SettingValue item)
    {
        var parts = item.Value.Trim().ToLowerInvariant().Split('/', 2);
        var protocol = item.Choice("Type", "tcp", "udp", "sctp") ?? parts.ElementAtOrDefault(1) ?? "tcp";
        return ushort.TryParse(parts[0], NumberStyles.None, CultureInfo.InvariantCulture, out var number) && protocol is "tcp" or "udp" or "sctp"
            ? $"{number}/{protocol}"
            : throw item.Invalid("Use a number up to 65535, and tcp or udp as its Type.");
    }
}
