using Containerize.Core.Files;

namespace Containerize.Core.Layers;

/// <summary>What goes into one layer, in any order. Parent folders need no entries.</summary>
internal sealed record LayerPlan(string Name, IReadOnlyList<FileEntry> Entries);
