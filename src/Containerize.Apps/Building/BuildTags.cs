using Containerize.Apps.Settings;
using Containerize.Core.Destinations;
using Containerize.Core.Oci;
using Containerize.Core.Tags;

namespace Containerize.Apps.Building;

/// <summary>The tags of one build: those that were asked for, and those that the tag policy adds or withholds.</summary>
internal sealed class BuildTags(SettingValues settings, Session session)
{
    private readonly IReadOnlyList<string> _asked = Naming.Tags(settings);
    private readonly string? _temporary = ReleaseSettings.TemporaryTag(settings);

    /// <summary>Where the previous build of this image most likely is.</summary>
    public string Likely => _temporary ?? (_asked is [var first, ..] ? first : ImageReference.DefaultTag);

    /// <summary>Checks every tag now, before anything is pushed. The returned function plans at the last moment, to narrow races.</summary>
    public Publisher.TagChooser For(ImageSet images)
    {
        if (!settings.HasTagPolicy())
        {
            return (_, _) => Task.FromResult(_asked.Count > 0 ? _asked : [ImageReference.DefaultTag]);
        }

        var release = StampedRelease.Of(images.Images[0].Config, "The image");
        var composite = TagPlanner.AsTag(release.OwnComposite);
        string[] byContent =
            TagPlanner.IsSnapshot(release.Version) && settings[Known.DeliverableHash] is { } hash
                ? [TagPlanner.AsTag($"{release.Version}-{hash[^8..]}")]
                : [];
        var tagger = new ReleaseTagger(session.Cache, settings.Flag(Known.TagOverwrite), session.Log);
        return async (destination, cancellation) =>
        {
            if (_temporary is not null)
            {
                if (_asked.Count > 0)
                {
                    session.Log.Info($"Withholding the tags {Wording.List(_asked)}: this is a temporary build.");
                }

                return [.. new[] { _temporary, composite }.Distinct()];
            }

            var plan = await tagger.PlanAsync(destination, release, images, cancellation);
            return
            [
                .. plan
                    .Fixed.Append(composite)
                    .Concat(byContent)
                    .Concat(_asked.Except(plan.Withheld.Keys).Except(plan.Moving))
                    .Concat(plan.Moving)
                    .Distinct(),
            ];
        };
    }
}
