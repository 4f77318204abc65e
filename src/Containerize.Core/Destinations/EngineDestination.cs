using Containerize.Core.Archives;
using Containerize.Core.Concurrency;
using Containerize.Core.Engine;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Registry;

namespace Containerize.Core.Destinations;

/// <summary>The local engine. It gets the image of its own platform, and only the layers that it lacks.</summary>
internal sealed class EngineDestination(EngineKind? kind, Repository repository, Variables environment, IBuildLog log)
    : Destination(repository)
{
    private LocalEngine? _engine;
    private HashSet<Digest> _sent = [];

    public override string Description => $"the local {_engine?.Kind.ToString() ?? "engine"}";

    /// <summary>The engine would only decompress it again.</summary>
    public override bool NeedsCompression => false;

    public override async Task PrepareAsync(CancellationToken cancellation) =>
        _engine = await LocalEngine.FindAsync(kind, environment, cancellation);

    public override async Task WriteAsync(ImageSet images, IReadOnlyList<string> tags, CancellationToken cancellation)
    {
        var engine = _engine ?? throw new InvalidOperationException("The destination was not prepared.");
        var image = ImageFor(engine, images.Images);
        var known = engine.SkipsKnownLayers ? await CountKnownLayersAsync(engine, image, tags, cancellation) : 0;
        try
        {
            await LoadAsync(known);
        }
        catch (ContainerizeException failure) when (known > 0 && failure.Code == Codes.EngineFailed)
        {
            log.Detail($"Sending every layer, because the engine no longer has them: {failure.Message}");
            await LoadAsync(0);
        }

        Task LoadAsync(int skipped)
        {
            _sent = [.. image.Layers.Skip(skipped).Select(layer => layer.DiffId)];
            return engine.LoadAsync(
                (input, token) =>
                    Concurrently.OnOwnThread(() => ArchiveWriter.WriteForEngine(input, image, skipped, Repository, tags, token), token),
                cancellation
            );
        }
    }

    public override Transfer TransferOf(Layer layer) => _sent.Contains(layer.DiffId) ? Transfer.Written : Transfer.Reused;

    private static Image ImageFor(LocalEngine engine, IReadOnlyList<Image> images)
    {
        if (images is [var only])
        {
            return only;
        }

        if (engine.Platform.Choose(images, image => image.Platform) is { } suitable)
        {
            return suitable;
        }

        var platforms = Wording.List(images.Select(image => image.Platform.ToString()));
        throw new ContainerizeException(
            Codes.PlatformNotFound,
            $"{engine.Kind} runs {engine.Platform}, but the image is for {platforms}. Add that platform, or build for one platform only."
        );
    }

    /// <summary>An engine stores a layer on top of its parents, so only the layers that two images start with are shared.</summary>
    private async Task<int> CountKnownLayersAsync(
        LocalEngine engine,
        Image image,
        IReadOnlyList<string> tags,
        CancellationToken cancellation
    )
    {
        string?[] relatives =
        [
            $"{Repository.ToFamiliarString()}:{tags[0]}",
            $"{Repository.ToFamiliarString()}:{ImageReference.DefaultTag}",
            image.Config.Labels.GetValueOrDefault(Annotations.BaseName)?.Replace("docker://", "", StringComparison.Ordinal),
        ];
        var found = await Task.WhenAll(relatives.OfType<string>().Distinct().Select(name => engine.InspectAsync(name, cancellation)));
        return found.Max(relative =>
            image.Layers.Zip(relative?.DiffIds ?? []).TakeWhile(pair => pair.First.DiffId.ToString() == pair.Second).Count()
        );
    }
}
