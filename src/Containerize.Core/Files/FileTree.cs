using Containerize.Core.Text;

namespace Containerize.Core.Files;

/// <summary>An application's files, in a folder or in an archive. Paths start with a slash at the tree's root.</summary>
internal abstract class FileTree
{
    private const int MostLinks = 40;

    /// <summary>The entry at exactly this path; no link is followed.</summary>
    public abstract FileEntry? Find(string path);

    /// <summary>What is directly in a folder.</summary>
    public abstract IEnumerable<FileEntry> List(string folder);

    /// <summary>Files, links and empty folders below a folder. <paramref name="include"/> can leave out an entry, and with a folder all of it.</summary>
    public List<FileEntry> Read(string folder = ImagePath.Root, Func<FileEntry, bool>? include = null)
    {
        var found = new List<FileEntry>();
        for (var pending = new Stack<FileEntry>([FileEntry.Directory(folder)]); pending.TryPop(out var current);)
        {
            var children = List(current.Path).ToList();
            found.AddRange(children.Count == 0 && current.Path != folder ? [current] : []);
            foreach (var child in children.Where(child => include?.Invoke(child) != false))
            {
                if (child.Kind == EntryKind.Directory)
                {
                    pending.Push(child);
                }
                else
                {
                    found.Add(child);
                }
            }

            if (found.Count > FolderReader.MaxEntries)
            {
                throw new ContainerizeException(
                    Codes.TooLarge,
                    $"'{this}' holds more than {FolderReader.MaxEntries} files. Check that it is the right input."
                );
            }
        }

        return found;
    }

    /// <summary>What a path leads to; null if nothing. The links on the way are added to <paramref name="links"/>.</summary>
    public FileEntry? Follow(string path, List<FileEntry>? links = null)
    {
        var (current, followed) = (FileEntry.Directory(ImagePath.Root), new List<FileEntry>());
        for (
            var pending = new Stack<string>(path.Split('/', StringSplitOptions.RemoveEmptyEntries).Reverse());
            pending.TryPop(out var name);

        )
        {
            var next = ImagePath.TryResolve(current.Path, name)
                ?? throw LeavesRoot(followed.LastOrDefault() ?? FileEntry.Symlink(path, path));
            if ((next == ImagePath.Root ? FileEntry.Directory(next) : Find(next)) is not { } found || followed.Count > MostLinks)
            {
                return null;
            }

            if (found.LinkTarget is { } target)
            {
                followed.Add(Path.IsPathRooted(target) ? throw LeavesRoot(found) : found);
                Array.ForEach([.. target.Split('/', StringSplitOptions.RemoveEmptyEntries).Reverse()], pending.Push);
            }
            else
            {
                current = found;
            }
        }

        links?.AddRange(followed);
        return current;
    }

    public bool HasFile(string path) => Follow(path)?.Kind == EntryKind.File;

    public string? ReadText(string path)
    {
        var file = Follow(path)?.Content;
        using var content = file?.Open();
        return content is null ? null : UserText.Read(content, file!.Origin);
    }

    public ContainerizeException LeavesRoot(FileEntry link) =>
        new(
            Codes.InvalidPath,
            $"The link '{link.Path[1..]}' in '{this}' points to '{Wording.Excerpt(link.LinkTarget!)}', outside of it. Replace it with a copy, or leave it out."
        );
}

/// <summary>An unpacked archive.</summary>
internal sealed class ArchiveTree : FileTree
{
    /// <summary>One deep path implies thousands of folders, each with a long path of its own.</summary>
    private const int MostImpliedCharacters = 32_000_000;

    private readonly string _name;
    private readonly Dictionary<string, FileEntry> _entries;
    private readonly ILookup<string, FileEntry> _children;

    public ArchiveTree(string name, IReadOnlyList<FileEntry> entries)
    {
        (_name, _entries) = (name, entries.ToDictionary(entry => entry.Path));
        var implied = 0L;
        foreach (var entry in entries)
        {
            // Archives need not list their folders.
            var parent = ImagePath.Parent(entry.Path);
            while (parent != ImagePath.Root && _entries.TryAdd(parent, FileEntry.Directory(parent)))
            {
                implied += parent.Length;
                parent = ImagePath.Parent(parent);
            }

            if (implied > MostImpliedCharacters)
            {
                throw new ContainerizeException(
                    Codes.TooLarge,
                    $"'{name}' has too many folders that are nested too deeply. Check that it is the right archive."
                );
            }

            if (parent != ImagePath.Root && _entries[parent].Kind != EntryKind.Directory)
            {
                throw new ContainerizeException(
                    Codes.InvalidPath,
                    $"The entry '{entry.Path[1..]}' of '{name}' lies below a link or a file. Pack the archive again without it."
                );
            }
        }

        _children = _entries.Values.ToLookup(entry => ImagePath.Parent(entry.Path));
    }

    public IEnumerable<FileEntry> Entries => _entries.Values;

    public override FileEntry? Find(string path) => _entries.GetValueOrDefault(path);

    public override IEnumerable<FileEntry> List(string folder) => _children[folder];

    /// <summary>The tree with one of its folders as the root.</summary>
    public ArchiveTree Below(string folder) =>
        new(
            _name,
            [
                .. Entries
                    .Where(entry => entry.Path != folder && ImagePath.IsWithin(entry.Path, folder))
                    .Select(entry => entry with { Path = ImagePath.Below(entry.Path, folder) }),
            ]
        );

    /// <summary>Drops the archive's modes, so that the content decides them as it does for a folder.</summary>
    public ArchiveTree WithoutModes() => new(_name, [.. Entries.Select(entry => entry with { Mode = null })]);

    public override string ToString() => _name;
}
