using Containerize.Apps.Settings;
using Containerize.Core.Files;

namespace Containerize.Apps.Planning;

/// <summary>The files, folders and links that the settings add to an image.</summary>
internal static class ExtraFiles
{
    public static List<FileEntry> From(SettingValues settings, string appFolder)
    {
        var folders = settings[Known.Directory].Select(item => Folder(item, appFolder)).ToList();
        if (folders.Distinct().GroupBy(folder => folder.Path).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ContainerizeException(
                Codes.PathConflict,
                $"ContainerDirectory '{twice.Key}' is given twice, with different modes or owners. Keep one."
            );
        }

        var files = settings[Known.File].SelectMany(item => Files(item, settings, appFolder));
        var links = settings[Known.Symlink].Select(item => Link(item, appFolder));
        return [.. files, .. folders, .. links];
    }

    private static FileEntry Folder(SettingValue item, string appFolder) =>
        FileEntry.Directory(InImage(appFolder, item.Value)) with { Mode = Mode(item), Owner = item["Owner"]?.Trim() };

    private static FileEntry Link(SettingValue item, string appFolder)
    {
        var path = InImage(appFolder, item.Value);
        if (item["LinkTo"] is not { Length: <= ImagePath.MaxLength } target)
        {
            throw item.Invalid("LinkTo", "Give the path that it points to.");
        }

        return FileEntry.Symlink(path, target);
    }

    private static IEnumerable<FileEntry> Files(SettingValue item, SettingValues settings, string appFolder)
    {
        var mode = Mode(item);
        var owner = item["Owner"]?.Trim();
        return Read(item, settings, appFolder).Select(entry => entry.Kind switch
        {
            // An empty folder is treated as a parent is: it may be the base's /tmp, and only ContainerDirectory may change that.
            EntryKind.Directory => entry,
            EntryKind.File => entry with { Mode = mode, Owner = owner },
            _ => entry with { Mode = null, Owner = owner },
        });
    }

    /// <summary>What a ContainerFile names, at its place in the image: a file, a folder's content, or a pattern's matches.</summary>
    private static IEnumerable<FileEntry> Read(SettingValue item, SettingValues settings, string appFolder)
    {
        var source = settings.FullPath(item.Value);
        var target = item["TargetPath"]?.Replace('\\', '/') ?? "./";
        if (File.Exists(source))
        {
            var path = target.EndsWith('/') ? $"{target}{item["RecursiveDir"]}{Path.GetFileName(source)}" : target;
            return [SourceFolder.OneFile(source, InImage(appFolder, path))];
        }

        FileEntry AtTarget(FileEntry entry) => entry.Under(InImage(appFolder, target));
        if (Directory.Exists(source))
        {
            return SourceFolder.Read(source, settings).DefaultIfEmpty(FileEntry.Directory(ImagePath.Root)).Select(AtTarget);
        }

        if (Matching(source, settings) is [_, ..] matches)
        {
            return matches.Select(AtTarget);
        }

        throw new ContainerizeException(
            Codes.MissingSource,
            $"ContainerFile '{item.Value}' does not exist: there is no '{source}'. Correct the path, or make the file first."
        );
    }

    /// <summary>MSBuild expands its own wildcards. These come from the command line.</summary>
    private static List<FileEntry> Matching(string pattern, SettingValues settings)
    {
        var parts = pattern.Replace('\\', '/').Split('/');
        var fixedParts = parts.TakeWhile(part => !Glob.HasWildcard(part)).Count();
        var folder = string.Join('/', parts[..fixedParts]) + "/";
        var glob = new Glob(string.Join('/', parts[fixedParts..]));
        return Directory.Exists(folder) ? [.. SourceFolder.Read(folder, settings).Where(entry => glob.Matches(entry.Path))] : [];
    }

    private static string InImage(string appFolder, string path) => ImagePath.Resolve(appFolder, path.Replace('\\', '/'));

    private static int? Mode(SettingValue item)
    {
        if (item["Mode"]?.Trim() is not { } text)
        {
            return null;
        }

        var hasLengthOfMode = text.Length is 3 or 4 || (text.Length == 5 && text[0] == '0');
        if (!hasLengthOfMode || !text.All(digit => digit is >= '0' and <= '7'))
        {
            throw item.Invalid("Mode", "Use three or four octal digits, such as 644 or 1777.");
        }

        return Convert.ToInt32(text, fromBase: 8);
    }
}
