using Containerize.Core.Oci;

namespace Containerize.Core.Rebase;

/// <summary>What an image says of the base that it stands on, and how it is moved to another.</summary>
internal abstract class Foundation
{
    /// <summary>Null where the image does not say.</summary>
    public abstract string? BaseName { get; }

    /// <summary>Why the image is not on this base; null if it is.</summary>
    /// <param name="source">What the base's name points to, which may be an index.</param>
    public abstract string? WhyStale(Image newBase, ImageSource source);

    public abstract Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation);

    protected static string Moved(ImageSource source, Digest from, Digest to) =>
        $"its base was {from.Short}, and {source.Name} is now {to.Short}";
}
