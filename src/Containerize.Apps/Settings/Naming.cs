using Containerize.Core.Oci;

namespace Containerize.Apps.Settings;

/// <summary>The image's repository and tags, by the .NET SDK's rules.</summary>
internal static class Naming
{
    /// <summary>A valid name is kept. In any other, letters become lower case and the rest, dots too, becomes '-'.</summary>
    /// <param name="isDerived">It comes from a file's or an assembly's name, so may also lose its ends.</param>
    public static string RepositoryName(string name, bool isDerived)
    {
        name = name.Trim();
        var hasRegistry =
            name.Split('/', 2) is [var host, var path] && (host.Contains('.') || host.Contains(':')) && Repository.IsValidPath(path);
        if (Repository.IsValidPath(name) || (hasRegistry && Uri.TryCreate($"https://{name}", UriKind.Absolute, out _)))
        {
            return name;
        }

        var normalized = string.Concat(
            name.Select(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '/' ? char.ToLowerInvariant(c) : '-')
        );
        normalized = isDerived ? normalized.Trim('-', '_') : normalized;
        return Repository.IsValidPath(normalized)
            ? normalized
            : throw new ContainerizeException(
                Codes.InvalidName,
                $"'{Wording.Excerpt(name)}' cannot be made into a repository name. "
                    + "Set ContainerRepository to lower-case letters and digits, joined by '.', '_', '-' or '/'."
            );
    }

    /// <summary>A Maven file name such as <c>shop-api-1.2.3</c> in its two parts.</summary>
    public static (string Name, string? Version) SplitVersion(string fileName)
    {
        for (var at = 1; at < fileName.Length - 1; at++)
        {
            if (fileName[at] == '-' && char.IsAsciiDigit(fileName[at + 1]))
            {
                return (fileName[..at], fileName[(at + 1)..]);
            }
        }

        return (fileName, null);
    }

    /// <summary>The tags that were asked for, checked; none if none were.</summary>
    public static IReadOnlyList<string> Tags(SettingValues settings)
    {
        var one = settings.List(Known.ImageTag);
        var several = settings.List(Known.ImageTags);
        if (one.Count > 0 && several.Count > 0)
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                $"ContainerImageTag ('{settings[Known.ImageTag]}') and ContainerImageTags ('{settings[Known.ImageTags]}') are both set. "
                    + "Use one of them."
            );
        }

        return [.. one.Concat(several).Select(ImageReference.CheckTag).Distinct()];
    }
}
