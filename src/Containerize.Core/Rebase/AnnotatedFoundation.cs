using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Rebase;

/// <summary>Another builder's image that names its base in the OCI annotations or, as the .NET SDK does, in labels.</summary>
/// <param name="openByDigest">Opens the old base, which says where the image's own layers start.</param>
internal sealed class AnnotatedFoundation(string name, Image image, string? baseName, Digest baseDigest, Func<string, Digest, CancellationToken, Task<Image>> openByDigest)
    : Foundation
{
    public override string? BaseName => baseName;

    public override string? WhyStale(Image newBase, ImageSource source) =>
        baseDigest == newBase.Manifest.Digest || baseDigest == source.Root.Digest ? null : Moved(source, baseDigest, newBase.Manifest.Digest);

    public override async Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation)
    {
        var oldBase = await openByDigest(baseName ?? source.Name, baseDigest, cancellation);
        if (!image.Config.DiffIds.Take(oldBase.Layers.Count).SequenceEqual(oldBase.Config.DiffIds))
        {
            throw new ContainerizeException(Codes.CannotRebase, $"'{name}' names the base {baseDigest}, but does not start with its layers. Build the image again.");
        }

        BaseCompatibility.Ensure(name, image, oldBase.Layers.Count, baseName, newBase, source.Name);
        var moved = new Dictionary<string, string> { [Annotations.BaseName] = source.Name, [Annotations.BaseDigest] = newBase.Manifest.Digest.ToString() };
        Dictionary<string, string> Renamed(IReadOnlyDictionary<string, string> map) => map.ToDictionary(entry => entry.Key, entry => moved.GetValueOrDefault(entry.Key, entry.Value));

        var labels = Refresh(image.Config.Labels, oldBase.Config.Labels, newBase.Config.Labels);
        var environment = Refresh(image.Config.Environment, oldBase.Config.Environment, newBase.Config.Environment);
        return Splice.Onto(newBase, image, oldBase.Layers.Count, Renamed(image.Manifest.Annotations), runtime => runtime
            .With("Labels", Json.Map(Renamed(labels)))
            .With("Env", Json.Array(environment.Select(variable => $"{variable.Key}={variable.Value}"))));
    }

    /// <summary>What the image has just as the old base had it was inherited, and is now inherited from the new one.</summary>
    private static OrderedDictionary<string, string> Refresh(IReadOnlyDictionary<string, string> own, IReadOnlyDictionary<string, string> old, IReadOnlyDictionary<string, string> fresh)
    {
        var result = new OrderedDictionary<string, string>(fresh);
        foreach (var (key, value) in own.Where(entry => old.GetValueOrDefault(entry.Key) != entry.Value))
        {
            result[key] = value;
        }

        return result;
    }
}
