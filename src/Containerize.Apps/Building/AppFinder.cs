using Containerize.Apps.Architect;
using Containerize.Apps.Dotnet;
using Containerize.Apps.Files;
using Containerize.Apps.Java;
using Containerize.Apps.Node;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Compression;
using Containerize.Core.Files;
using Containerize.Core.Oci;

namespace Containerize.Apps.Building;

/// <summary>Finds out what a deliverable is. ContainerAppType narrows the search to one kind.</summary>
internal sealed class AppFinder(SettingValues settings, Session session, CancellationToken cancellation)
{
    private readonly string? _kind = settings[Known.AppType];
    private readonly JavaFinder _java = new(settings, session.Unpacker, session.Log, cancellation);

    public FoundApp Find(string path) =>
        (
            Directory.Exists(path) ? InFolder(path)
            : File.Exists(path) ? InFile(path)
            : throw new ContainerizeException(
                Codes.MissingSource,
                $"The deliverable '{path}' does not exist. Correct the path, or build it first."
            )
        ) ?? throw Unknown(path);

    private bool MayBe(string kind) => _kind is null || _kind == kind;

    private FoundApp? InFolder(string folder)
    {
        bool Has(string file) => File.Exists(Path.Combine(folder, file));

        // A Java or .NET project often has a package.json for its front end.
        var isJavaProject = Has("pom.xml") || Has("build.gradle") || Has("build.gradle.kts");
        return _kind == "files"
            ? FilesApp.FromTree(SourceFolder.Tree(folder, settings), Path.GetFileName(folder), session.Log)
            : ArchitectFinder.Find(SourceFolder.Tree(folder, settings), settings, session.Log)
                ?? (MayBe("dotnet") ? PublishFolder.Find(folder, settings) : null)
                ?? (
                    MayBe("node") && Has(PackageJson.FileName) && (_kind == "node" || !isJavaProject)
                        ? NodeFinder.FromFolder(folder, settings, session.Log)
                        : null
                )
                ?? (MayBe("java") ? _java.FromFolder(folder) : null);
    }

    private FoundApp? InFile(string path)
    {
        var content = SourceFolder.OneFile(path, ImagePath.Root).Content!;
        var (start, extension) = (NativeBinary.Start(content), Path.GetExtension(path).ToLowerInvariant());
        var isZip = extension is ".jar" or ".war" or ".zip" || start is [(byte)'P', (byte)'K', 3, 4, ..];
        if (
            !isZip && extension is not (".tar" or ".tgz") && Codecs.Detect(start) == Codec.None
            || (_kind == "files" && extension is ".jar" or ".war")
        )
        {
            return _kind == "files" || (_kind is null && FilesApp.IsProgram(content)) ? FilesApp.FromFile(path, session.Log) : null;
        }

        var entries = isZip ? session.Unpacker.ReadZip(content, cancellation) : session.Unpacker.ReadTar(path, cancellation);
        var tree = new ArchiveTree(path, entries);
        if (_kind != "files" && extension is not (".jar" or ".war") && ArchitectFinder.Find(tree, settings, session.Log) is { } deliverable)
        {
            return deliverable with { Project = tree };
        }

        var tops = tree.List(ImagePath.Root).Where(entry => !DesktopFiles.IsArchiveNote(entry.Name)).ToList();
        var top = tops is [{ Kind: EntryKind.Directory } only] ? tree.Below(only.Path) : tree;
        return _kind == "files" ? FilesApp.FromTree(tree.WithoutModes(), Path.GetFileName(path).Split('.')[0], session.Log)
            : MayBe("java") && isZip && (extension is ".jar" or ".war" || tree.HasFile(JarManifest.Path)) ? _java.FromArchive(path, entries)
            : MayBe("node") && top.HasFile($"/{PackageJson.FileName}")
                ? NodeFinder.FromTarball(top.WithoutModes(), settings, session.Log) with
                {
                    Project = top,
                }
            : null;
    }

    private ContainerizeException Unknown(string path)
    {
        var source = Array.Find(["pom.xml", "build.gradle", "build.gradle.kts", "requirements.txt"], file =>
            File.Exists(Path.Combine(path, file))
        );
        return new(
            Codes.UnknownInput,
            source is not null
                ? $"'{path}' has a {source} but nothing that is built. Build it first, or pass --builder default to build it from source."
                : $"'{path}' is {(_kind is null ? "no .NET, Java or Node application" : $"not an application of the type {_kind}")}. "
                    + (Path.GetExtension(path) is ".zip" or ".tgz" ? "An Architect deliverable needs metadata/openshift.json. " : "")
                    + "To copy it as it is, pass --type files or set ContainerAppType to files."
        );
    }
}
