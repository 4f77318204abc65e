using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Oci;

namespace Containerize.Core.Rebase;

/// <summary>An image of ours. Its recipe is run again on the new base, through the code that built it.</summary>
internal sealed class RecipeFoundation(string name, Image image, Recipe recipe, LayerLister lister) : Foundation
{
    public override string? BaseName => recipe.BaseName;

    public override string? WhyStale(Image newBase, ImageSource source) =>
        newBase.Manifest.Digest != recipe.BaseDigest ? Moved(source, recipe.BaseDigest, newBase.Manifest.Digest)
        : (BaseName ?? source.Name) != source.Name ? $"it names its base {BaseName}"
        : null;

    public override async Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation)
    {
        BaseCompatibility.Ensure(name, image, recipe.BaseLayers, BaseName, newBase, source.Name);
        var view = new BaseView(Task.FromResult(newBase), lister);
        foreach (var (question, assumed) in recipe.Assumptions)
        {
            if (await view.AskAsync(question, cancellation) is var answer && answer != assumed)
            {
                throw new ContainerizeException(
                    Codes.IncompatibleBase,
                    $"'{name}' cannot move to '{source.Name}': its build relied on the base's {question} being {Shown(assumed)}, and there it is {Shown(answer)}. Build it again on that base.");
            }
        }

        var changes = recipe.Plan.Config;
        var renamed = changes.Labels.GetValueOrDefault(Annotations.BaseName) is { } label && label == BaseName ? changes.Labels.SetItem(Annotations.BaseName, source.Name) : changes.Labels;
        var own = image.Layers.Zip(image.Config.LayerNames(), (layer, layerName) => layer with { Name = layerName }).Skip(recipe.BaseLayers);
        return ImageAssembler.Stack(newBase, [.. own], recipe.Plan with { Config = changes with { BaseName = source.Name, Labels = renamed } }, recipe.Assumptions);
    }

    private static string Shown(string answer) => answer.Length == 0 ? "absent" : $"'{Wording.Excerpt(answer)}'";
}
