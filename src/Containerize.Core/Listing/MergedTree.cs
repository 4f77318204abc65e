using Containerize.Core.Files;

namespace Containerize.Core.Listing;

/// <summary>An entry of the merged tree, and the index of the layer that put it there.</summary>
internal sealed record PlacedEntry(ListedEntry Entry, int Layer);

/// <summary>What one layer does to the files below it. Folders are left out.</summary>
/// <param name="Hidden">The lower layers' files that it replaces or deletes.</param>
internal sealed record LayerEffect(List<ListedEntry> Added, List<ListedEntry> Changed, List<ListedEntry> Removed, List<ListedEntry> Hidden);

/// <summary>The file system that a container sees: layers applied in order, with their whiteouts.</summary>
internal sealed class MergedTree
{
    private const int MostLinks = 40;
    private readonly Node _root = new(new(ListedEntry.ImpliedFolder(ImagePath.Root), 0));
    private readonly List<LayerEffect> _effects = [];

    public MergedTree(IEnumerable<IReadOnlyList<ListedEntry>> layers)
    {
        foreach (var layer in layers)
        {
            _effects.Add(Apply(layer));
        }
    }

    public IReadOnlyList<LayerEffect> Effects => _effects;

    public IEnumerable<PlacedEntry> Entries => Below(_root);

    /// <summary>The entry at exactly this path; no link is followed.</summary>
    public PlacedEntry? Find(string path) => NodeAt(path)?.Placed;

    /// <summary>What opening the path would reach, through links of both kinds.</summary>
    public PlacedEntry? Follow(string path)
    {
        var (current, pending) = (ImagePath.Root, new Stack<string>(path.Split('/').Reverse()));
        for (var links = 0; pending.TryPop(out var name);)
        {
            var next = ImagePath.TryResolve(current, name) ?? ImagePath.Root;
            if (Find(next) is not { } found || (found.Entry.Link is not null && ++links > MostLinks))
            {
                return null;
            }

            current = found.Entry.Link switch { null => next, ['/', ..] => ImagePath.Root, _ => current };
            Array.ForEach([.. found.Entry.Link?.Split('/').Reverse() ?? []], pending.Push);
        }

        return Find(current);
    }

    private LayerEffect Apply(IReadOnlyList<ListedEntry> entries)
    {
        var effect = new LayerEffect([], [], [], []);

        // Whiteouts go first, wherever they stand in the tar: they hide only what is in lower layers.
        var isWhiteout = entries.ToLookup(entry => ImagePath.Name(entry.Path).StartsWith(ListedEntry.WhiteoutPrefix, StringComparison.Ordinal));
        foreach (var whiteout in isWhiteout[true])
        {
            var (name, siblings) = (ImagePath.Name(whiteout.Path), NodeAt(ImagePath.Parent(whiteout.Path))?.Children);
            foreach (var hidden in name == ListedEntry.OpaqueMarker ? [.. siblings?.Keys ?? Enumerable.Empty<string>()] : new[] { name[ListedEntry.WhiteoutPrefix.Length..] })
            {
                Discard(siblings?.Remove(hidden, out var node) == true ? node : null, effect);
            }
        }

        foreach (var entry in isWhiteout[false])
        {
            Place(entry, effect);
        }

        return effect;
    }

    private Node Place(ListedEntry entry, LayerEffect effect)
    {
        var folder = ImagePath.Parent(entry.Path);
        var siblings = (NodeAt(folder) is { Children: not null } parent ? parent : Place(ListedEntry.ImpliedFolder(folder), effect)).Children!;
        var (name, placed) = (ImagePath.Name(entry.Path), new PlacedEntry(entry, _effects.Count));
        var old = siblings.GetValueOrDefault(name);
        if (old?.Children is not null && entry.Kind == EntryKind.Directory)
        {
            old.Placed = placed;
            return old;
        }

        if (old is { Children: null } && entry.Kind != EntryKind.Directory)
        {
            effect.Changed.Add(entry);
            effect.Hidden.Add(old.Placed.Entry);
        }
        else
        {
            Discard(old, effect);
            effect.Added.AddRange(entry.Kind == EntryKind.Directory ? [] : [entry]);
        }

        return siblings[name] = new(placed);
    }

    private static void Discard(Node? node, LayerEffect effect)
    {
        List<ListedEntry> files = node is null ? [] : [.. Below(node).Append(node.Placed).Select(placed => placed.Entry).Where(entry => entry.Kind != EntryKind.Directory)];
        effect.Removed.AddRange(files);
        effect.Hidden.AddRange(files);
    }

    private Node? NodeAt(string path) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate((Node?)_root, (node, name) => node?.Children?.GetValueOrDefault(name));

    private static IEnumerable<PlacedEntry> Below(Node top)
    {
        for (var pending = new Stack<Node>([top]); pending.TryPop(out var node);)
        {
            foreach (var child in node.Children?.Values ?? Enumerable.Empty<Node>())
            {
                pending.Push(child);
                yield return child.Placed;
            }
        }
    }

    private sealed class Node(PlacedEntry placed)
    {
        public PlacedEntry Placed { get; set; } = placed;

        /// <summary>Null for anything but a folder.</summary>
        public Dictionary<string, Node>? Children { get; } = placed.Entry.Kind == EntryKind.Directory ? [] : null;
    }
}
