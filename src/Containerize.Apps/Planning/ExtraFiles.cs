using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Planning;

/// <summary>The files, folders and links that the settings add to an image.</summary>
internal static class ExtraFiles
{
    public static List<FileEntry> From(SettingValues settings, string appFolder)
    {
        string InImage(string path) => ImagePath.Resolve(appFolder, path.Replace('\\', '/'));

        List<FileEntry> folders =
        [
            .. settings[Known.Directory]
                .Select(item => FileEntry.Directory(InImage(item.Value)) with { Mode = Mode(item), Owner = item["Owner"]?.Trim() }),
        ];
        if (folders.Distinct().GroupBy(folder => folder.Path).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ContainerizeException(
                Codes.PathConflict,
                $"ContainerDirectory '{twice.Key}' is given twice, with different modes or owners. Keep one."
            );
        }

        return
        [
            .. settings[Known.File].SelectMany(item => Files(item, settings, InImage)),
            .. folders,
            .. settings[Known.Symlink]
                .Select(item =>
                    FileEntry.Symlink(
                        InImage(item.Value),
                        item["LinkTo"] is { Length: <= ImagePath.MaxLength } target
                            ? target
                            : throw item.Invalid("LinkTo", "Give the path that it points to.")
                    )
                ),
        ];
    }

    private static IEnumerable<FileEntry> Files(SettingValue item, SettingValues settings, Func<string, string> inImage)
    {
        var (source, target) = (settings.FullPath(item.Value), item["TargetPath"]?.Replace('\\', '/') ?? "./");
        var (mode, owner) = (Mode(item), item["Owner"]?.Trim());
        IEnumerable<FileEntry> entries =
            File.Exists(source)
                ?
                [
                    SourceFolder.OneFile(
                        source,
                        inImage(target.EndsWith('/') ? $"{target}{item["RecursiveDir"]}{Path.GetFileName(source)}" : target)
                    ),
                ]
            : Directory.Exists(source)
                ? SourceFolder
                    .Read(source, settings)
                    .DefaultIfEmpty(FileEntry.Directory(ImagePath.Root))
                    .Select(entry => entry.Under(inImage(target)))
            : Matching(source, settings) is [_, ..] matches ? matches.Select(entry => entry.Under(inImage(target)))
            : throw new ContainerizeException(
                Codes.MissingSource,
                $"ContainerFile '{item.Value}' does not exist: there is no '{source}'. Correct the path, or make the file first."
            );

        // An empty folder is treated as a parent is: it may be the base's /tmp, and only ContainerDirectory may change that.
        return entries.Select(entry =>
            entry.Kind == EntryKind.Directory ? entry : entry with { Mode = entry.Kind == EntryKind.File ? mode : null, Owner = owner }
        );
    }

    /// <summary>MSBuild expands its own wildcards. These come from the command line.</summary>
    private static List<FileEntry> Matching(string pattern, SettingValues settings)
    {
        var parts = pattern.Replace('\\', '/').Split('/');
        var fixedParts = parts.TakeWhile(part => !Glob.HasWildcard(part)).Count();
        var (folder, glob) = (string.Join('/', parts[..fixedParts]) + "/", new Glob(string.Join('/', parts[fixedParts..])));
        return Directory.Exists(folder) ? [.. SourceFolder.Read(folder, settings).Where(entry => glob.Matches(entry.Path))] : [];
    }

    private static int? Mode(SettingValue item) =>
        item["Mode"]?.Trim() is not { } text ? null
        : text is { Length: 3 or 4 } or ['0', _, _, _, _] && text.All(digit => digit is >= '0' and <= '7') ? Convert.ToInt32(text, 8)
        : throw item.Invalid("Mode", "Use three or four octal digits, such as 644 or 1777.");
}
