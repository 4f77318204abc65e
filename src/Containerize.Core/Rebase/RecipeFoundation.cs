using Containerize.Core.Assembly;
using Containerize.Core.Listing;
using Containerize.Core.Oci;

namespace Containerize.Core.Rebase;

/// <summary>An image of ours. Its recipe is run again on the new base, through the code that built it.</summary>
/// <param name="prefersOci">What surrounds the image would have given a build OCI types.</param>
internal sealed class RecipeFoundation(string name, Image image, Recipe recipe, bool prefersOci, LayerLister lister) : Foundation
{
    public override string? BaseName => recipe.BaseName;

    public override string? WhyStale(Image newBase, ImageSource source)
    {
        if (newBase.Manifest.Digest != recipe.BaseDigest)
        {
            return Moved(source, recipe.BaseDigest, newBase.Manifest.Digest);
        }

        return BaseName is null || BaseName == source.Name ? null : $"it names its base {BaseName}";
    }

    public override async Task<Image> MoveAsync(Image newBase, ImageSource source, CancellationToken cancellation)
    {
        BaseCompatibility.Ensure(name, image, recipe.BaseLayers, BaseName, newBase, source.Name);
        var view = new BaseView(Task.FromResult(newBase), lister);
        foreach (var (question, assumed) in recipe.Assumptions)
        {
            var answer = await view.AskAsync(question, cancellation);
            if (answer != assumed)
            {
                var difference = $"its build relied on the base's {question} being {Shown(assumed)}, and there it is {Shown(answer)}";
                throw BaseCompatibility.Refusal(name, source.Name, difference);
            }
        }

        var changes = recipe.Plan.Config with { BaseName = source.Name };

        // A label of that name with another value is the user's own.
        if (changes.Labels.TryGetValue(Annotations.BaseName, out var label) && label == BaseName)
        {
            changes = changes with { Labels = changes.Labels.SetItem(Annotations.BaseName, source.Name) };
        }

        var named = image.Layers.Zip(image.Config.LayerNames(), (layer, layerName) => layer with { Name = layerName });
        var plan = recipe.Plan with { Config = changes, PrefersOci = prefersOci || recipe.Plan.Annotations.Count > 0 };
        return ImageAssembler.Stack(newBase, [.. named.Skip(recipe.BaseLayers)], plan, recipe.Assumptions);
    }

    private static string Shown(string answer) => answer.Length == 0 ? "absent" : $"'{Wording.Excerpt(answer)}'";
}
