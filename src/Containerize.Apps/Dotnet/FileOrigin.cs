using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Dotnet;

/// <summary>Where published files come from, in the order of their layers: least changing first.</summary>
internal enum OriginKind
{
    Runtime,
    Package,
    PrereleasePackage,
    Project,
    Content,
    App,
}

internal sealed record FileOrigin(OriginKind Kind, string? Package = null, string? Version = null)
{
    /// <summary>By path in the publish folder, from what MSBuild knows of each file.</summary>
    public static Dictionary<string, FileOrigin> FromMSBuild(IEnumerable<SettingValue> published)
    {
        var origins = new Dictionary<string, FileOrigin>();
        foreach (var file in published)
        {
            if (ImagePath.TryResolve(ImagePath.Root, file["RelativePath"]?.Replace('\\', '/') ?? "") is not { } path)
            {
                continue;
            }

            if (string.Equals(file["ReferenceSourceTarget"], "ProjectReference", StringComparison.OrdinalIgnoreCase))
            {
                origins[path] = new(OriginKind.Project);
            }
            else if (file["NuGetPackageId"] is { } package)
            {
                origins[path] = OfPackage(package, file["NuGetPackageVersion"]);
            }
        }

        return origins;
    }

    public static FileOrigin OfPackage(string id, string? version) =>
        new(
            id.Contains(".App.Runtime.", StringComparison.OrdinalIgnoreCase) ? OriginKind.Runtime
                : version?.Split('+')[0].Contains('-') == true ? OriginKind.PrereleasePackage
                : OriginKind.Package,
            id,
            version
        );

    /// <summary>For a file of no package or project: what the compiler wrote is the application, and the rest is content.</summary>
    public static FileOrigin OfOwnFile(FileEntry file, string assemblyName) =>
        new(
            file.Name.StartsWith(assemblyName, StringComparison.Ordinal)
            && file.Name[assemblyName.Length..]
                is ""
                    or ".dll"
                    or ".exe"
                    or ".pdb"
                    or ".dbg"
                    or ".xml"
                    or ".deps.json"
                    or ".runtimeconfig.json"
                    or ".resources.dll"
                ? OriginKind.App
                : OriginKind.Content
        );
}
