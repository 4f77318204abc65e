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

    /// <summary>For a file of no package or project: what the compiler wrote is the application, and the rest is content.</summary>
    public static FileOrigin OfOwnFile(FileEntry file, string assemblyName)
    {
        var name = file.Name;
        var isCompiled = name.StartsWith(assemblyName, StringComparison.Ordinal) && IsCompilerSuffix(name[assemblyName.Length..]);
        return new(isCompiled ? OriginKind.App : OriginKind.Content);
    }

    private static bool IsCompilerSuffix(string suffix) =>
        suffix is "" or ".dll" or ".exe" or ".pdb" or ".dbg" or ".xml" or ".deps.json" or ".runtimeconfig.json" or ".resources.dll";

    private static FileOrigin OfPackage(string id, string? version)
    {
        if (id.Contains(".App.Runtime.", StringComparison.OrdinalIgnoreCase))
        {
            return new(OriginKind.Runtime, id, version);
        }

        var isPrerelease = version is not null && version.Split('+')[0].Contains('-');
        return new(isPrerelease ? OriginKind.PrereleasePackage : OriginKind.Package, id, version);
    }
}
