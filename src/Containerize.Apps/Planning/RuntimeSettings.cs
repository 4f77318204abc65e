using System.Globalization;
using System.Text.RegularExpressions;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>The settings that shape a running container, laid over what an app kind chose. The user's always win.</summary>
internal static partial class RuntimeSettings
{
    public static ConfigChanges Apply(ConfigChanges own, SettingValues settings) =>
        StartCommand.Apply(own, settings) with
        {
            User = settings[Known.User]?.Trim() ?? own.User,
            Environment = [.. own.Environment, .. settings[Known.EnvironmentVariable].Select(Variable)],
            Ports = [.. own.Ports, .. settings[Known.Port].Select(Port)],
            Volumes = [.. own.Volumes, .. settings[Known.Volume].Select(Volume)],
            StopSignal = settings.Find(Known.StopSignal) is { } signal ? Signal(signal) : own.StopSignal,
            Labels = own.Labels.SetItems(settings[Known.Label].Select(label => KeyValuePair.Create(label.Value, label["Value"] ?? ""))),
            Release = ReleaseSettings.Stamp(settings),
            BaseName = settings[Known.BaseImage]?.Trim() ?? own.BaseName,
            LabelsBaseDigest =
                settings.Flag(Known.GenerateLabels, byDefault: true) && settings.Flag(Known.LabelBaseDigest, byDefault: true),
        };

    public static bool IsVariableName(string name) =>
        name.Length > 0 && !name.Any(c => c == '=' || char.IsWhiteSpace(c) || char.IsControl(c));

    private static EnvironmentChange Variable(SettingValue item)
    {
        if (!IsVariableName(item.Value))
        {
            throw item.Invalid("A variable's name has no '=' and no spaces; its value goes in the metadata Value.");
        }

        var action = item.Choice("Action", "override", "default", "append", "prepend") ?? "override";
        return new(item.Value, item["Value"] ?? "", Enum.Parse<EnvironmentAction>(action, ignoreCase: true), item["Delimiter"] ?? "");
    }

    private static string Volume(SettingValue item) =>
        item.Value.Replace('\\', '/') is ['/', _, ..] path
            ? ImagePath.Resolve(ImagePath.Root, path)
            : throw item.Invalid("Give a path that starts with '/'.");

    private static string Signal(SettingValue signal)
    {
        var name = signal.Value.Trim().ToUpperInvariant();
        return SignalName().IsMatch(name) ? name : throw signal.Invalid("Use a signal such as SIGINT, or its number.");
    }

    [GeneratedRegex(
        @"\A(?:[1-9]|[1-5][0-9]|6[0-4]|(?:SIG)?(?:HUP|INT|QUIT|ILL|TRAP|ABRT|BUS|FPE|KILL|USR[12]|SEGV|PIPE|ALRM|TERM|CHLD|CONT|STOP|TSTP"
            + @"|URG|WINCH|IO|PWR|SYS|RTM(?:IN|AX)(?:[+-][0-9]{1,2})?))\z"
    )]
    private static partial Regex SignalName();

    private static string Port(SettingValue item)
    {
        var parts = item.Value.Trim().ToLowerInvariant().Split('/', 2);
        var protocol = item.Choice("Type", "tcp", "udp", "sctp") ?? parts.ElementAtOrDefault(1) ?? "tcp";
        var isNumber = ushort.TryParse(parts[0], NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return isNumber && protocol is "tcp" or "udp" or "sctp"
            ? $"{number}/{protocol}"
            : throw item.Invalid("Use a number up to 65535, and tcp or udp as its Type.");
    }
}
