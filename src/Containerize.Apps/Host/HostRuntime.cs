using System.Runtime.InteropServices;
using Containerize.Apps.Planning;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Host;

/// <summary>A runtime as it is installed on this machine.</summary>
/// <param name="LoadedByName">Patterns for the libraries that it opens while it runs.</param>
internal sealed record HostRuntime(IReadOnlyList<FileEntry> Files, IReadOnlyList<string> LoadedByName, IReadOnlyList<EnvironmentChange> Environment)
{
    /// <summary>The installation that runs this build, with the newest patch of each framework version and no SDK.</summary>
    public static HostRuntime Dotnet()
    {
        const string Home = "/usr/share/dotnet";
        var root = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        string[] parts = ["host/fxr", "shared/Microsoft.NETCore.App", "shared/Microsoft.AspNetCore.App"];
        var files = parts.SelectMany(part => NewestPatches(Path.Combine(root, part))
            .SelectMany(version => HostFiles.Folder(version, $"{Home}/{part}/{Path.GetFileName(version)}")));
        return new(
            [.. files, SourceFolder.OneFile(Path.Combine(root, "dotnet"), $"{Home}/dotnet"), FileEntry.Symlink("/usr/bin/dotnet", "../share/dotnet/dotnet")],
            ["libssl.so.*", "libicuuc.so.*", "libicui18n.so.*", "libgssapi_krb5.so.*"],
            [new("DOTNET_ROOT", Home), new("DOTNET_RUNNING_IN_CONTAINER", "true"), new("ASPNETCORE_HTTP_PORTS", "8080")]);
    }

    private static IEnumerable<string> NewestPatches(string folder)
    {
        static Version? VersionOf(string path) => Version.TryParse(Path.GetFileName(path).Split('-')[0], out var version) ? version : null;

        return (Directory.Exists(folder) ? Directory.GetDirectories(folder) : [])
            .Where(path => VersionOf(path) is not null)
            .Order(StringComparer.Ordinal)
            .GroupBy(path => VersionOf(path)!.ToString(2), (_, patches) => patches.MaxBy(VersionOf)!);
    }
}
