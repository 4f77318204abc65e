using Containerize.Core.Oci;

namespace Containerize.Apps.Settings;

/// <summary>A platform as a setting names it: a .NET runtime identifier, or <c>os/architecture[/variant]</c>.</summary>
/// <param name="IsMusl">True only where the name says so; an index does not tell C libraries apart.</param>
internal sealed record RuntimeId(Platform Platform, bool IsMusl = false)
{
    /// <summary>Those that Go builds Linux programs for, since the image specification takes its names from there.</summary>
    private static readonly string[] Architectures =
    [
        "amd64", "arm64", "arm", "386", "ppc64le", "s390x", "riscv64", "loong64", "ppc64", "mips", "mipsle", "mips64", "mips64le",
    ];

    public string DotnetName =>
        (IsMusl ? "linux-musl-" : "linux-")
        + (Platform.Architecture, Platform.Variant) switch
        {
            ("amd64", _) => "x64",
            ("386", _) => "x86",
            ("loong64", _) => "loongarch64",
            ("arm", { } variant and not "v7") => $"arm{variant}",
            (var same, _) => same,
        };

    public static RuntimeId Parse(string text)
    {
        var name = text.Trim().ToLowerInvariant();
        var parsed = name.Contains('/') ? FromPlatformName(name) : FromDotnetName(name);
        if (parsed is not null && Architectures.Contains(parsed.Platform.Architecture))
        {
            return parsed;
        }

        var problem = parsed is null ? "is not a Linux platform" : "names no known architecture";
        throw new ContainerizeException(
            Codes.InvalidSetting,
            $"'{Wording.Excerpt(text)}' {problem}. "
                + "Use a runtime identifier such as linux-x64 or linux-musl-arm64, or a name such as linux/arm64."
        );
    }

    private static RuntimeId? FromPlatformName(string name) =>
        name.Split('/') switch
        {
            ["linux", [_, ..] architecture] => new(Platform.Linux(architecture)),
            ["linux", [_, ..] architecture, ['v', _, ..] variant] => new(Platform.Linux(architecture) with { Variant = variant }),
            _ => null,
        };

    private static RuntimeId? FromDotnetName(string name)
    {
        if (name.Split('-') is not [var system, .., [_, ..] architecture] || !IsLinux(system))
        {
            return null;
        }

        var isMusl = name.Contains("musl", StringComparison.Ordinal) || system.StartsWith("alpine", StringComparison.Ordinal);
        return new(Platform.Linux(architecture), isMusl);
    }

    /// <summary>Older projects name a distribution, as in <c>ubuntu.22.04-x64</c>, so it is the other systems that are listed.</summary>
    private static bool IsLinux(string system) =>
        !system.StartsWith("win", StringComparison.Ordinal)
        && system.Split('.')[0] is not ("osx" or "maccatalyst" or "ios" or "tvos" or "android" or "browser" or "wasi" or "freebsd" or "");
}
