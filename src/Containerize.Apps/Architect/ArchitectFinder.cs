using Containerize.Apps.Java;
using Containerize.Apps.Node;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>Recognises Architect's deliverables by their metadata.</summary>
internal static class ArchitectFinder
{
    /// <summary>Null for a tree with no such metadata, unless a build file has promised it.</summary>
    public static FoundApp? Find(FileTree tree, SettingValues settings, IBuildLog log)
    {
        var tops = tree is ArchiveTree ? tree.List(ImagePath.Root).Where(entry => !DesktopFiles.IsArchiveNote(entry.Name)).ToList() : [];
        var top = tops.Find(folder => tree.Find(folder.Path + Bundle.MetadataPath) is not null);
        if (top is null && tree.Find(Bundle.MetadataPath) is null)
        {
            return settings[Known.ArchitectKind] is null
                ? null
                : throw new ContainerizeException(
                    Codes.InvalidMetadata,
                    $"'{tree}' has no metadata/openshift.json in its top folder. Build it as an Architect deliverable."
                );
        }

        if (top is not null && tops.Count > 1)
        {
            throw new ContainerizeException(
                Codes.InvalidMetadata,
                $"'{tree}' must hold one top folder, but has: {Wording.List(tops.Select(entry => entry.Name))}. Pack only the deliverable's."
            );
        }

        var bundle = new Bundle(top is null ? tree : ((ArchiveTree)tree).Below(top.Path));
        var (name, version) = Naming.SplitVersion(top?.Name ?? Path.GetFileNameWithoutExtension($"{tree}"));
        var kind = settings[Known.ArchitectKind]
            ?? (
                bundle.Metadata.Field("doozer") is not null ? "doozer"
                : bundle.Metadata.Field("web") is not null ? "nodejs"
                : "java"
            );
        var package = kind == "nodejs" ? PackageJson.In(bundle.Tree, ImagePath.Root).Json : null;
        FoundApp found = kind switch
        {
            "nodejs" => new(
                new WebDeliverable(bundle, log),
                "an Architect Node deliverable",
                package.Text("name")?.TrimStart('@') ?? name,
                package.Text("version"),
                () => NodeBases.For(settings.BuildVariable("BP_NODE_VERSION") ?? package.Field("engines").Text("node"))
            ),
            "doozer" => new(new DoozerDeliverable(bundle), "an Architect Doozer deliverable", name, version, () =>
                throw new ContainerizeException(
                    Codes.InvalidSetting,
                    "A Doozer deliverable has no default base. Set ContainerBaseImage, or pass --base."
                )
            ),
            _ => new(new JavaDeliverable(bundle, name, log), "an Architect Java deliverable", name, version, () =>
                JavaBases.Temurin(JavaBases.Chosen(null, settings))
            ),
        };

        // Release tags are Architect's habit wherever it is told the version; a version guessed from a name is only recorded.
        return found with
        {
            Defaults = [new(Known.RecordsRelease, "true"), new(Known.TagPolicy, settings[Known.Version] is null ? "" : "SemVer")],
        };
    }
}
