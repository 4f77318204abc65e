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
    private static readonly string[] JavaProjectFiles = ["pom.xml", "build.gradle", "build.gradle.kts"];
    private static readonly string[] SourceProjectFiles = [.. JavaProjectFiles, "requirements.txt"];

    private readonly string? _kind = settings[Known.AppType];
    private readonly JavaFinder _java = new(settings, session.Unpacker, session.Log, cancellation);

    private bool WantsPlainFiles => _kind == "files";

    public FoundApp Find(string path)
    {
        if (Directory.Exists(path))
        {
            return InFolder(path) ?? throw Unrecognised(path);
        }

        if (File.Exists(path))
        {
            return InFile(path) ?? throw Unrecognised(path);
        }

        throw new ContainerizeException(
            Codes.MissingSource,
            $"The deliverable '{path}' does not exist. Correct the path, or build it first."
        );
    }

    private FoundApp? InFolder(string folder)
    {
        var tree = SourceFolder.Tree(folder, settings);
        if (WantsPlainFiles)
        {
            return FilesApp.FromTree(tree, Path.GetFileName(folder), session.Log);
        }

        if (ArchitectFinder.Find(tree, settings, session.Log) is { } architect)
        {
            return architect;
        }

        // A .NET or Java project often has a package.json for its front end, so that file alone does not decide.
        if (MayBe("dotnet") && PublishFolder.Find(folder, settings) is { } dotnet)
        {
            return dotnet;
        }

        var prefersNode = _kind == "node" || (_kind is null && !JavaProjectFiles.Any(file => Has(folder, file)));
        if (prefersNode && Has(folder, PackageJson.FileName))
        {
            return NodeFinder.FromFolder(folder, settings, session.Log);
        }

        return MayBe("java") ? _java.FromFolder(folder) : null;
    }

    private FoundApp? InFile(string path)
    {
        var content = SourceFolder.OneFile(path, ImagePath.Root).Content!;
        var start = NativeBinary.Start(content);
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is ".jar" or ".war")
        {
            return InJavaArchive(path, content);
        }

        if (extension == ".zip" || start is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return InArchive(path, session.Unpacker.ReadZip(content, cancellation), isZip: true);
        }

        if (extension is ".tar" or ".tgz" || Codecs.Detect(start) != Codec.None)
        {
            return InArchive(path, session.Unpacker.ReadTar(path, cancellation), isZip: false);
        }

        return WantsPlainFiles || (_kind is null && FilesApp.IsProgram(content)) ? FilesApp.FromFile(path, session.Log) : null;
    }

    /// <summary>As plain files a jar or war stays whole, where any other archive is unpacked.</summary>
    private FoundApp? InJavaArchive(string path, FileContent content)
    {
        if (WantsPlainFiles)
        {
            return FilesApp.FromFile(path, session.Log);
        }

        // Making the tree also refuses entries that lie below a link or a file.
        var entries = session.Unpacker.ReadZip(content, cancellation);
        var tree = new ArchiveTree(path, entries);
        return MayBe("java") ? _java.FromArchive(path, entries) : InNodePackage(tree);
    }

    private FoundApp? InArchive(string path, List<FileEntry> entries, bool isZip)
    {
        var tree = new ArchiveTree(path, entries);
        if (WantsPlainFiles)
        {
            return FilesApp.FromTree(tree.WithoutModes(), Path.GetFileName(path).Split('.')[0], session.Log);
        }

        if (ArchitectFinder.Find(tree, settings, session.Log) is { } architect)
        {
            return architect with { Project = tree };
        }

        if (MayBe("java") && isZip && tree.HasFile(JarManifest.Path))
        {
            return _java.FromArchive(path, entries);
        }

        return InNodePackage(tree);
    }

    private FoundApp? InNodePackage(ArchiveTree archive)
    {
        // npm pack puts everything into one folder.
        var tops = archive.List(ImagePath.Root).Where(entry => !DesktopFiles.IsArchiveNote(entry.Name)).ToList();
        var package = tops is [{ Kind: EntryKind.Directory } only] ? archive.Below(only.Path) : archive;
        if (!MayBe("node") || !package.HasFile($"/{PackageJson.FileName}"))
        {
            return null;
        }

        return NodeFinder.FromTarball(package.WithoutModes(), settings, session.Log) with { Project = package };
    }

    private ContainerizeException Unrecognised(string path)
    {
        if (SourceProjectFiles.FirstOrDefault(file => Has(path, file)) is { } projectFile)
        {
            return new(
                Codes.UnknownInput,
                $"'{path}' has a {projectFile} but nothing that is built. "
                    + "Build it first, or pass --builder default to build it from source."
            );
        }

        var what = _kind is null ? "no .NET, Java or Node application" : $"not an application of the type {_kind}";
        var hint = Path.GetExtension(path) is ".zip" or ".tgz" ? "An Architect deliverable needs metadata/openshift.json. " : "";
        return new(
            Codes.UnknownInput,
            $"'{path}' is {what}. {hint}To copy it as it is, pass --type files or set ContainerAppType to files."
        );
    }

    private bool MayBe(string kind) => _kind is null || _kind == kind;

    private static bool Has(string folder, string file) => File.Exists(Path.Combine(folder, file));
}
