using Containerize.Core.Files;

namespace Containerize.Core.Assembly;

/// <summary>Finds where planned folders really are in the base, through its links, and what mode and owner they have there.</summary>
internal sealed class BaseFolders(BaseView baseView, string appFolder)
{
    /// <summary>Top-level folders that systems have. Any other one is the application's own, and needs no look at the base.</summary>
    private static readonly string[] SystemFolders =
    [
        "/", "/bin", "/boot", "/dev", "/etc", "/home", "/lib", "/lib32", "/lib64", "/media", "/mnt",
        "/opt", "/proc", "/root", "/run", "/sbin", "/srv", "/sys", "/tmp", "/usr", "/var",
    ];

    private readonly bool _ownsAppFolder = ImagePath.Parent(appFolder) == ImagePath.Root && !SystemFolders.Contains(appFolder);
    private readonly Dictionary<string, string> _resolved = new() { [ImagePath.Root] = ImagePath.Root };
    private readonly Dictionary<string, FileEntry> _existing = [];

    /// <summary>The base's own entry for a resolved folder; null if the folder is new.</summary>
    public FileEntry? Existing(string resolved) => _existing.GetValueOrDefault(resolved);

    public async ValueTask<string> ResolveAsync(string folder, CancellationToken cancellation)
    {
        if (_ownsAppFolder && ImagePath.IsWithin(folder, appFolder))
        {
            return folder;
        }

        if (!_resolved.TryGetValue(folder, out var resolved))
        {
            var parent = await ResolveAsync(ImagePath.Parent(folder), cancellation);
            resolved = await StepAsync(parent, ImagePath.Name(folder), links: 0, cancellation);
            _resolved[folder] = resolved;
        }

        return resolved;
    }

    /// <summary>Whether a file at this resolved path would wipe out a folder of the base, or a link to one.</summary>
    public async ValueTask<bool> IsFolderAsync(string path, CancellationToken cancellation) =>
        MayHaveChildren(ImagePath.Parent(path)) && (await baseView.TreeAsync(cancellation)).Follow(path)?.Entry.Kind == EntryKind.Directory;

    private bool MayHaveChildren(string folder) => folder == ImagePath.Root || _existing.ContainsKey(folder);

    private async Task<string> StepAsync(string parent, string name, int links, CancellationToken cancellation)
    {
        var path = ImagePath.TryResolve(parent, name) ?? ImagePath.Root;
        if (name is "" or "." or ".." || !MayHaveChildren(parent))
        {
            return path;
        }

        var answer = await baseView.AskAsync($"entry {path}", cancellation);
        switch (answer.Split(' ', 2))
        {
            case [""]:
                return path;
            case ["->", var target] when links < ImagePath.MostLinks:
                var current = target.StartsWith('/') ? ImagePath.Root : parent;
                foreach (var part in target.Split('/'))
                {
                    current = await StepAsync(current, part, links + 1, cancellation);
                }

                return current;
            case [not "->" and var mode, var owner]:
                _existing[path] = FileEntry.Directory(path) with { Mode = Convert.ToInt32(mode, 8), Owner = owner };
                return path;
            default:
                throw new ContainerizeException(
                    Codes.PathConflict,
                    $"'{path}' is needed as a folder, but in the base it is a file or a loop of links. Choose another path."
                );
        }
    }
}
