using Containerize.Core.Assembly;
using Containerize.Core.Concurrency;
using Containerize.Core.Listing;
using Containerize.Core.Oci;
using Containerize.Core.Plans;

namespace Containerize.Core.Sources;

/// <summary>Opens any kind of source, each once for a build.</summary>
/// <param name="planHost">Plans the base of a <c>host://</c> runtime; only app kinds know what a runtime needs.</param>
internal sealed class SourceOpener(
    RegistryResolver registries,
    LocalSources local,
    LayerLister lister,
    Func<string, CancellationToken, Task<ImagePlan>> planHost
)
{
    private readonly Once<SourceReference, ImageSource> _opened = new();

    public RegistryResolver Registries => registries;

    public LocalSources Local => local;

    /// <param name="platform">Only for scratch, which has none of its own.</param>
    public Task<ImageSource> OpenAsync(SourceReference source, Platform platform, CancellationToken cancellation) =>
        source is SourceReference.Scratch
            ? Task.FromResult<ImageSource>(new MadeImageSource(source.Text, Empty(platform)))
            : _opened.RunAsync(source, () => OpenAnewAsync(source, cancellation));

    /// <summary>As pack's if-not-present: the local engine's image, else what the tag meant last time, else the registry's.</summary>
    /// <param name="mayPull">False for pack's never.</param>
    public async Task<ImageSource> OpenLocalFirstAsync(SourceReference.InRegistry source, bool mayPull, CancellationToken cancellation)
    {
        try
        {
            var localName = source.Reference.Digest is null ? source.Text : $"{source.Reference}";
            return await OpenAsync(new SourceReference.InEngine(source.Text, localName), Platform.Host, cancellation);
        }
        catch (ContainerizeException failure) when (failure.Code is Codes.EngineUnavailable or Codes.ImageNotFound)
        {
            if (!mayPull && registries.Recall(source.Reference) is null)
            {
                throw new ContainerizeException(
                    Codes.ImageNotFound,
                    $"The pull policy is never, and neither the local engine nor the cache has '{source}'. Pull it first."
                );
            }

            return await registries.ResolveAsync(source.Reference, source.Text, cancellation, preferCache: true);
        }
    }

    private async Task<ImageSource> OpenAnewAsync(SourceReference source, CancellationToken cancellation) =>
        source switch
        {
            SourceReference.InRegistry remote => await registries.ResolveAsync(remote.Reference, source.Text, cancellation),
            SourceReference.Archive archive => await local.OpenAsync(archive, cancellation),
            SourceReference.Layout layout => await local.OpenAsync(layout, cancellation),
            SourceReference.InEngine image => await local.OpenAsync(image, cancellation),
            SourceReference.Host host => await AssembleAsync(host, cancellation),
            _ => throw new ArgumentOutOfRangeException(nameof(source)),
        };

    private async Task<ImageSource> AssembleAsync(SourceReference.Host host, CancellationToken cancellation)
    {
        var plan = await planHost(host.Runtime, cancellation);
        var scratch = new BaseView(Task.FromResult(Empty(Platform.Host)), lister);
        return new MadeImageSource(host.Text, await ImageAssembler.AssembleAsync(plan, scratch, cancellation));
    }

    private static Image Empty(Platform platform)
    {
        var config = platform.ToJson();
        config["rootfs"] = ImageConfig.RootFileSystem([]);
        return Image.Create(MediaTypes.Oci, ImageConfig.From(config), []);
    }
}
