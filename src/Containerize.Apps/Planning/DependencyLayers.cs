using System.Globalization;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Oci;

namespace Containerize.Apps.Planning;

/// <summary>
/// Spreads packages over a bounded number of layers, by identity and size class. Changing one package then changes one
/// layer, and a large package makes the same layer in every service that uses it.
/// </summary>
internal static class DependencyLayers
{
    public const long LargeBytes = 2 << 20;
    public const int MostLarge = 12;
    public const int Buckets = 8;

    /// <param name="packages">The files of each package, by an identity that does not hold its version.</param>
    public static IEnumerable<LayerPlan> Split(IEnumerable<IGrouping<string, FileEntry>> packages)
    {
        var bySize = packages.OrderByDescending(SizeOf).ThenBy(package => package.Key, StringComparer.Ordinal).ToList();
        var large = bySize.TakeWhile(package => SizeOf(package) >= LargeBytes).Take(MostLarge).ToList();
        var ownLayers = large
            .OrderBy(package => package.Key, StringComparer.Ordinal)
            .Select(package => new LayerPlan($"package {package.Key}", [.. package]));
        var sharedLayers = bySize
            .Skip(large.Count)
            .GroupBy(package => BucketOf(package.Key))
            .OrderBy(bucket => bucket.Key)
            .Select(bucket => new LayerPlan($"packages {bucket.Key + 1}/{Buckets}", [.. bucket.SelectMany(package => package)]));
        return ownLayers.Concat(sharedLayers);
    }

    private static long SizeOf(IEnumerable<FileEntry> package) => package.Sum(file => file.Size);

    private static int BucketOf(string id) =>
        int.Parse(Digest.Of(id.ToLowerInvariant()).Hex[..2], NumberStyles.HexNumber, CultureInfo.InvariantCulture) % Buckets;
}
