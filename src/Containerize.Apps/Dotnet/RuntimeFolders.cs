using Containerize.Apps.Settings;
using Containerize.Core.Oci;

namespace Containerize.Apps.Dotnet;

/// <summary>Which <c>runtimes/RID/</c> folders of a portable publish an image can load, by the RID fallback rules.</summary>
internal sealed class RuntimeFolders(RuntimeId runtime, string baseImage)
{
    private static readonly string[] OtherSystems =
    [
        "win",
        "osx",
        "maccatalyst",
        "ios",
        "tvos",
        "android",
        "browser",
        "wasi",
        "freebsd",
        "openbsd",
        "illumos",
        "solaris",
        "haiku",
        "linux-bionic",
    ];

    private static readonly string[] Architectures =
    [
        "x64",
        "x86",
        "arm",
        "arm64",
        "armel",
        "armv6",
        "s390x",
        "ppc64le",
        "loongarch64",
        "riscv64",
        "mips64",
        "wasm",
    ];

    /// <summary>
    /// A portable application runs on Alpine with no musl identifier set, and a config does not say which C library it has.
    /// So musl's files go only where the base is one of Microsoft's, whose tags do say.
    /// </summary>
    private bool MayBeMusl =>
        runtime.IsMusl
        || baseImage.Contains("alpine", StringComparison.OrdinalIgnoreCase)
        || !baseImage.StartsWith("mcr.microsoft.com/dotnet/", StringComparison.OrdinalIgnoreCase)
        || baseImage.Contains('@');

    /// <summary>Whatever is not known to be for another system or processor stays; musl falls back to glibc's folders.</summary>
    public bool CanLoad(string path)
    {
        if (!path.StartsWith("/runtimes/", StringComparison.Ordinal) || path.ToLowerInvariant().Split('/') is not [_, _, var rid, _, ..])
        {
            return true;
        }

        var architecture = rid.Split('-').Skip(1).FirstOrDefault(Architectures.Contains);
        return !OtherSystems.Any(system => IsOf(rid, system))
            && (architecture is null || Platform.Linux(architecture).Architecture == runtime.Platform.Architecture)
            && (MayBeMusl || !(IsOf(rid, "linux-musl") || IsOf(rid, "alpine")));
    }

    /// <summary>Versions follow the system's name in several ways: win10, osx.10.12, iossimulator-x64.</summary>
    private static bool IsOf(string rid, string system) =>
        rid.StartsWith(system, StringComparison.Ordinal)
        && rid[system.Length..].Replace("simulator", "", StringComparison.Ordinal) is [] or [not (>= 'a' and <= 'z'), ..];
}
