using System.Text.Json.Nodes;
using Containerize.Core.Text;

namespace Containerize.Apps.Buildpacks;

/// <summary>One thing that a buildpack offers to do: what it would provide, and what it would require.</summary>
internal sealed record Offer(Buildpack Buildpack, bool IsOptional, IReadOnlyList<string> Provides, IReadOnlyList<JsonObject> Requires)
{
    public IEnumerable<string?> RequiredNames => Requires.Select(entry => entry.Text("name"));

    /// <summary>What detection wrote, and each of its <c>[[or]]</c> alternatives.</summary>
    public static List<Offer> In(JsonObject plan, Buildpack buildpack, bool isOptional)
    {
        var offers = new List<Offer>();
        foreach (var choice in plan.Items("or").Prepend(plan))
        {
            var provides = choice.Items("provides").Select(entry => entry.Text("name") ?? "");
            offers.Add(new(buildpack, isOptional, [.. provides], [.. choice.Items("requires").OfType<JsonObject>()]));
        }

        return offers;
    }
}
