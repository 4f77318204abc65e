using System.Globalization;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Listing;
using Containerize.Core.Plans;

namespace Containerize.Core.Assembly;

/// <summary>
/// Turns planned layers into what a tar needs without damaging the base: paths resolved through its links, owners as
/// numbers, every parent folder present and as the base has it, each path once, in ordinal order.
/// </summary>
internal sealed class LayerFitter(ImagePlan plan, BaseView baseView)
{
    private readonly BaseFolders _folders = new(baseView, plan.AppFolder);
    private readonly Dictionary<string, FileEntry> _placed = [];
    private string _appFolder = plan.AppFolder;
    private string? _appOwner;

    public async Task<List<LayerPlan>> FitAsync(CancellationToken cancellation)
    {
        if (plan.AppOwner is not null)
        {
            _appOwner = await OwnerAsync(plan.AppOwner, cancellation);
            _appFolder = await _folders.ResolveAsync(plan.AppFolder, cancellation);
        }

        var layers = new List<LayerPlan>();
        foreach (var layer in plan.Layers)
        {
            var entries = new List<FileEntry>(layer.Entries.Count);
            foreach (var entry in layer.Entries)
            {
                var resolved = await ResolveAsync(entry, cancellation);
                if (resolved.Path != ImagePath.Root && Place(resolved))
                {
                    entries.Add(resolved);
                }
            }

            layers.Add(layer with { Entries = entries });
        }

        return [.. layers.Where(layer => layer.Entries.Count > 0).Select(Complete)];
    }

    private async ValueTask<FileEntry> ResolveAsync(FileEntry entry, CancellationToken cancellation)
    {
        if (entry.Path.Contains($"/{ListedEntry.WhiteoutPrefix}", StringComparison.Ordinal))
        {
            throw new ContainerizeException(
                Codes.InvalidPath,
                $"'{entry.Path}' cannot be in a layer: engines read a name that starts with '.wh.' as a deletion. Rename or exclude it."
            );
        }

        var isFolder = entry.Kind == EntryKind.Directory;
        var path = isFolder ? await _folders.ResolveAsync(entry.Path, cancellation) : await FilePathAsync(entry, cancellation);
        var defaultOwner = isFolder ? null : AppOwnerOf(path);
        var owner = entry.Owner is null ? defaultOwner : await OwnerAsync(entry.Owner, cancellation);
        return path == entry.Path && owner == entry.Owner ? entry : entry with { Path = path, Owner = owner };
    }

    /// <summary>Only the parents are resolved: a file or a link replaces whatever else the base has under its name.</summary>
    private async ValueTask<string> FilePathAsync(FileEntry entry, CancellationToken cancellation)
    {
        var parent = ImagePath.Parent(entry.Path);
        var folder = await _folders.ResolveAsync(parent, cancellation);
        var path = folder == parent ? entry.Path : ImagePath.Join(folder, entry.Name);
        if (await _folders.IsFolderAsync(path, cancellation))
        {
            throw new ContainerizeException(
                Codes.PathConflict,
                $"{Describe(entry)} would replace the base's folder '{path}'. To put it inside, end the path with '/'."
            );
        }

        return path;
    }

    /// <summary>False for an exact repeat. A folder may be named twice; what the later one says of it wins.</summary>
    private bool Place(FileEntry entry)
    {
        if (_placed.TryAdd(entry.Path, entry))
        {
            return true;
        }

        var earlier = _placed[entry.Path];
        if (earlier.Kind == EntryKind.Directory && entry.Kind == EntryKind.Directory)
        {
            _placed[entry.Path] = entry with { Mode = entry.Mode ?? earlier.Mode, Owner = entry.Owner ?? earlier.Owner };
            return true;
        }

        if (earlier == entry)
        {
            return false;
        }

        throw new ContainerizeException(
            Codes.PathConflict,
            $"'{entry.Path}' has two sources: {Describe(earlier)} and {Describe(entry)}. Move or exclude one."
        );
    }

    private LayerPlan Complete(LayerPlan layer)
    {
        var folders = new HashSet<string>();
        foreach (var entry in layer.Entries)
        {
            var folder = entry.Kind == EntryKind.Directory ? entry.Path : ImagePath.Parent(entry.Path);
            while (folder != ImagePath.Root && folders.Add(folder))
            {
                folder = ImagePath.Parent(folder);
            }
        }

        List<FileEntry> entries = [.. layer.Entries.Where(entry => entry.Kind != EntryKind.Directory), .. folders.Select(Folder)];
        entries.Sort((one, other) => string.CompareOrdinal(one.Path, other.Path));
        return layer with { Entries = entries };
    }

    /// <summary>Every layer that passes through a folder writes it the same way, because the topmost one decides.</summary>
    private FileEntry Folder(string path)
    {
        var planned = _placed.GetValueOrDefault(path);
        if (planned is { Kind: not EntryKind.Directory })
        {
            throw new ContainerizeException(
                Codes.PathConflict,
                $"'{path}' is both {Describe(planned)} and a folder with other files in it. Move or exclude one."
            );
        }

        var existing = _folders.Existing(path);
        return FileEntry.Directory(path) with
        {
            Mode = planned?.Mode ?? existing?.Mode,
            Owner = planned?.Owner ?? AppOwnerOf(path) ?? existing?.Owner,
        };
    }

    /// <summary>With the root as the app folder, the base's own folders are not the application's.</summary>
    private string? AppOwnerOf(string path) =>
        _appOwner is not null && ImagePath.IsWithin(path, _appFolder) && (_appFolder != ImagePath.Root || _folders.Existing(path) is null)
            ? _appOwner
            : null;

    /// <summary>As <c>COPY --chown</c> reads it, except that a name without a group gets its own primary group.</summary>
    private async ValueTask<string> OwnerAsync(string owner, CancellationToken cancellation)
    {
        static bool IsNumber(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out _);

        async Task<string[]> LookUpAsync(string kind, string name)
        {
            var answer = IsNumber(name) ? $"{name}:{name}" : await baseView.AskAsync($"{kind} {name}", cancellation);
            var ids = answer.Split(':');
            if (!ids.All(IsNumber))
            {
                throw new ContainerizeException(
                    Codes.UnknownOwner,
                    $"The owner '{Wording.Excerpt(owner)}' names the {kind} '{Wording.Excerpt(name)}', which the base does not have. "
                        + "Use a number."
                );
            }

            return ids;
        }

        var names = owner.Split(':', 2);
        var userIds = await LookUpAsync("user", names[0]);
        var groupId = names.Length > 1 ? (await LookUpAsync("group", names[1]))[0] : userIds[1];
        return $"{userIds[0]}:{groupId}";
    }

    private static string Describe(FileEntry entry) =>
        entry.Kind switch
        {
            EntryKind.File => $"the file '{entry.Content!.Origin}'",
            EntryKind.Symlink => $"a link to '{entry.LinkTarget}'",
            _ => "a folder",
        };
}
