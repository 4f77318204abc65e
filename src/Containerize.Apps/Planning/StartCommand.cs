using Containerize.Apps.Settings;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>How the command settings become Entrypoint and Cmd: the .NET SDK's rules, for every app kind.</summary>
internal static class StartCommand
{
    /// <summary>Whether the settings make it needless for an app kind to find a command.</summary>
    public static bool HasOwnCommand(this SettingValues settings) =>
        settings[Known.AppCommand].Any() || settings[Known.AppCommandInstruction] == "None";

    /// <param name="own">The app kind's config: its entrypoint is the default app command, and its Cmd the default arguments.</param>
    public static ConfigChanges Apply(ConfigChanges own, SettingValues settings)
    {
        var instruction = settings[Known.AppCommandInstruction];
        var entrypoint = settings.Words(Known.Entrypoint);
        var entrypointArgs = settings.Words(Known.EntrypointArgs);
        var command = settings.Words(Known.AppCommand);
        var commandArgs = settings.Words(Known.AppCommandArgs);
        var defaultArgs = settings.Words(Known.DefaultArgs);
        if (command.Count == 0 && instruction != "None")
        {
            command = own.Entrypoint ?? [];
            defaultArgs = defaultArgs.Count > 0 ? defaultArgs : own.Cmd ?? [];
        }

        // Projects from before ContainerAppCommand existed give the application's arguments this way.
        if (instruction is null && entrypointArgs.Count > 0 && entrypoint.Count + commandArgs.Count + defaultArgs.Count == 0)
        {
            return own with { Entrypoint = command.Count > 0 ? command : null, Cmd = entrypointArgs };
        }

        instruction ??= entrypoint.Count + entrypointArgs.Count > 0 ? "DefaultArgs" : "Entrypoint";
        Refuse(
            entrypointArgs.Count > 0 && entrypoint.Count == 0,
            "ContainerEntrypointArgs needs a ContainerEntrypoint. Use ContainerAppCommandArgs."
        );
        Refuse(
            commandArgs.Count > 0 && command.Count == 0,
            "ContainerAppCommandArgs needs a ContainerAppCommand. Add one, or remove the arguments."
        );
        Refuse(
            instruction == "None" && command.Count > 0,
            "ContainerAppCommandInstruction is None, so ContainerAppCommand would not be used. Remove one of them."
        );
        Refuse(
            instruction == "Entrypoint" && entrypoint.Count > 0,
            "ContainerAppCommandInstruction is Entrypoint, and ContainerEntrypoint is set too. "
                + "Use DefaultArgs or None, or remove ContainerEntrypoint."
        );

        IReadOnlyList<string> fixedPart = instruction == "Entrypoint" ? [.. command, .. commandArgs] : [.. entrypoint, .. entrypointArgs];
        IReadOnlyList<string> replaceable = instruction == "DefaultArgs" ? [.. command, .. commandArgs, .. defaultArgs] : defaultArgs;

        // An app kind with no command of its own, such as a WAR, leaves the base's whole command alone.
        var inheritsAll = instruction == "Entrypoint" && replaceable.Count == 0 && (fixedPart.Count == 0 || own.KeepsBaseCmd);
        return own with { Entrypoint = fixedPart.Count > 0 ? fixedPart : null, Cmd = inheritsAll ? null : replaceable };
    }

    private static void Refuse(bool conflict, string message)
    {
        if (conflict)
        {
            throw new ContainerizeException(Codes.ConflictingSettings, message);
        }
    }
}
