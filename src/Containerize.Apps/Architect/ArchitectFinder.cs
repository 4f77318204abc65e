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
        if (Open(tree) is not { } opened)
        {
            if (settings[Known.ArchitectKind] is null)
            {
                return null;
            }

            throw new ContainerizeException(
                Codes.InvalidMetadata,
                $"'{tree}' has no metadata/openshift.json in its top folder. Build it as an Architect deliverable."
            );
        }

        string JavaBase() => JavaBases.Temurin(JavaBases.Chosen(release: null, settings));

        var bundle = opened.Bundle;
        var (name, version) = Naming.SplitVersion(opened.FileName);
        var found = (settings[Known.ArchitectKind] ?? KindOf(bundle)) switch
        {
            "nodejs" => Web(bundle, name, settings, log),
            "doozer" => new(new DoozerDeliverable(bundle), "an Architect Doozer deliverable", name, version, NoDoozerBase),
            _ => new(new JavaDeliverable(bundle, name, log), "an Architect Java deliverable", name, version, JavaBase),
        };

        // Release tags are Architect's habit wherever it is told the version; a version guessed from a name is only recorded.
        return found with
        {
            Defaults = [new(Known.RecordsRelease, "true"), new(Known.TagPolicy, settings[Known.Version] is null ? "" : "SemVer")],
        };
    }

    /// <summary>The metadata is in an archive's only top folder, which then names the deliverable, or else at the root.</summary>
    private static (Bundle Bundle, string FileName)? Open(FileTree tree)
    {
        if (tree is ArchiveTree archive)
        {
            var tops = archive.List(ImagePath.Root).Where(entry => !DesktopFiles.IsArchiveNote(entry.Name)).ToList();
            if (tops.Find(folder => archive.Find(folder.Path + Bundle.MetadataPath) is not null) is { } top)
            {
                RequireOne(tops, archive);
                return (new(archive.Below(top.Path)), top.Name);
            }
        }

        return tree.Find(Bundle.MetadataPath) is null ? null : (new(tree), Path.GetFileNameWithoutExtension($"{tree}"));
    }

    private static void RequireOne(List<FileEntry> tops, ArchiveTree archive)
    {
        if (tops.Count > 1)
        {
            var names = Wording.List(tops.Select(entry => entry.Name));
            throw new ContainerizeException(
                Codes.InvalidMetadata,
                $"'{archive}' must hold one top folder, but has: {names}. Pack only the deliverable's."
            );
        }
    }

    private static string KindOf(Bundle bundle)
    {
        if (bundle.Metadata.Field("doozer") is not null)
        {
            return "doozer";
        }

        return bundle.Metadata.Field("web") is not null ? "nodejs" : "java";
    }

    private static FoundApp Web(Bundle bundle, string name, SettingValues settings, IBuildLog log)
    {
        var package = PackageJson.In(bundle.Tree, ImagePath.Root).Json;
        return new(
            new WebDeliverable(bundle, log),
            "an Architect Node deliverable",
            package.Text("name")?.TrimStart('@') ?? name,
            package.Text("version"),
            () => NodeBases.For(settings.BuildVariable("BP_NODE_VERSION") ?? package.Field("engines").Text("node"))
        );
    }

    private static string NoDoozerBase() =>
        throw new ContainerizeException(
            Codes.InvalidSetting,
            "A Doozer deliverable has no default base. Set ContainerBaseImage, or pass --base."
        );
}
