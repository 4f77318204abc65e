using Containerize.Core.Oci;

namespace Containerize.Apps.Settings;

/// <summary>A platform as a setting names it: a .NET runtime identifier, or <c>os/architecture[/variant]</c>.</summary>
/// <param name="IsMusl">True only where the name says so; an index does not tell C libraries apart.</param>
internal sealed record RuntimeId(Platform Platform, bool IsMusl = false)
{
    public static RuntimeId Parse(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            var name when name.Split('/') is ["linux", [_, ..] architecture] => new(Platform.Linux(architecture)),
            var name when name.Split('/') is ["linux", [_, ..] architecture, ['v', _, ..] variant] => new(
                Platform.Linux(architecture) with
                {
                    Variant = variant,
                }
            ),
            var name when !name.Contains('/') && name.Split('-') is [var system, .., [_, ..] architecture] && IsLinux(system) => new(
                Platform.Linux(architecture),
                name.Contains("musl", StringComparison.Ordinal) || system.StartsWith("alpine", StringComparison.Ordinal)
            ),
            _ => throw new ContainerizeException(
                Codes.InvalidSetting,
                $"'{Wording.Excerpt(text)}' is not a Linux platform. Use a runtime identifier such as linux-x64 or linux-musl-arm64, or a name such as linux/arm64."
            ),
        };

    /// <summary>Older projects name a distribution, as in <c>ubuntu.22.04-x64</c>, so it is the other systems that are listed.</summary>
    private static bool IsLinux(string system) =>
        !system.StartsWith("win", StringComparison.Ordinal)
        && system.Split('.')[0] is not ("osx" or "maccatalyst" or "ios" or "tvos" or "android" or "browser" or "wasi" or "freebsd" or "");
}
