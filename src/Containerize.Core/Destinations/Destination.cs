using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Destinations;

/// <summary>Somewhere that an image is delivered to, under a repository's name.</summary>
internal abstract class Destination(Repository repository)
{
    public Repository Repository { get; } = repository;

    /// <summary>Those that it was given, which under a tag policy depend on what it already had.</summary>
    public IReadOnlyList<string> Tags { get; set; } = [];

    /// <summary>Completes the sentence "The image is in ...".</summary>
    public abstract string Description { get; }

    public virtual bool NeedsCompression => true;

    /// <summary>Runs beside the build, to fail early and to do what can be done before there is an image.</summary>
    public abstract Task PrepareAsync(CancellationToken cancellation);

    /// <summary>Offers a layer before its image is finished, so that its transfer overlaps the compression of the others.</summary>
    public virtual Task StageAsync(Layer layer, CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Delivers the images, tags last.</summary>
    public abstract Task WriteAsync(ImageSet images, IReadOnlyList<string> tags, CancellationToken cancellation);

    /// <summary>What it took to deliver a layer.</summary>
    public virtual Transfer TransferOf(Layer layer) => Transfer.Written;
}
