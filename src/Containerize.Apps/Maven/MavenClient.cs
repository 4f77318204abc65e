using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using Containerize.Core.Cache;
using Containerize.Core.Http;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Apps.Maven;

/// <summary>Fetches one artifact from a Maven repository, checked against its published checksums, through the cache.</summary>
internal sealed class MavenClient(
    MavenRepository repository,
    DependencyRoutes routes,
    HttpOptions options,
    ContentCache cache,
    IBuildLog log
)
{
    private readonly Downloader _downloader = new(options, log);

    /// <summary>Puts the artifact in <paramref name="folder"/> under its own name.</summary>
    public async Task<(string Path, string FileVersion)> FetchAsync(
        MavenCoordinates artifact,
        string folder,
        CancellationToken cancellation
    )
    {
        var fileVersion = artifact.IsSnapshot ? await ResolveSnapshotAsync(artifact, cancellation) : artifact.Version;
        var url = UrlOf(artifact, artifact.FileName(fileVersion));

        // A snapshot without a timestamp may change under its name, and so may any file that "mvn install" writes.
        var key = $"maven {url}";
        var canRecall = !url.IsFile && (options.Offline || !fileVersion.EndsWith("SNAPSHOT", StringComparison.Ordinal));
        await using var content = (
            canRecall && cache.ReadRecord(key) is { } known
                ? cache.TryOpen(Digest.Parse(Encoding.UTF8.GetString(known)), cancellation)
                : null
        )
            ?? await cache.AddAsync(async file =>
            {
                await DownloadAsync(artifact, url, file, cancellation);
                file.Position = 0;
                var digest = Digester.Of(file, cancellation);
                cache.WriteRecord(key, Encoding.UTF8.GetBytes(digest.ToString()));
                return digest;
            });

        var path = Path.Combine(folder, artifact.FileName(artifact.Version));
        await using var copy = File.Create(path);
        await content.CopyToAsync(copy, cancellation);
        return (path, fileVersion);
    }

    /// <summary>By local name, because the files come with and without a namespace.</summary>
    public static IEnumerable<XElement> Elements(XContainer parent, string name) =>
        parent.Descendants().Where(element => element.Name.LocalName == name);

    public static string? Value(XContainer? parent, string name) =>
        parent?.Elements().FirstOrDefault(element => element.Name.LocalName == name)?.Value.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>With no DTD, so no entity can expand or reach for a file. The error never quotes the text, which may hold a password.</summary>
    public static XDocument ParseXml(byte[] bytes, string name)
    {
        const int MostXmlDepth = 64;
        XmlReader Open() => XmlReader.Create(new MemoryStream(bytes), new() { DtdProcessing = DtdProcessing.Prohibit });
        try
        {
            // Reading an element's text recurses, so a deep document would overflow the stack.
            using var scout = Open();
            while (scout.Read())
            {
                if (scout.Depth > MostXmlDepth)
                {
                    throw new ContainerizeException(
                        Codes.TooLarge,
                        $"'{name}' is nested more than {MostXmlDepth} levels deep. Check that it is the right file."
                    );
                }
            }

            using var reader = Open();
            return XDocument.Load(reader);
        }
        catch (XmlException failure)
        {
            throw new ContainerizeException(
                Codes.MalformedFile,
                $"'{name}' is not valid XML at line {failure.LineNumber}. Correct the file."
            );
        }
    }

    private Uri UrlOf(MavenCoordinates artifact, string file) => new(repository.Root, $"{artifact.Folder}/{Uri.EscapeDataString(file)}");

    private async Task<string> ResolveSnapshotAsync(MavenCoordinates artifact, CancellationToken cancellation)
    {
        var url = UrlOf(artifact, "maven-metadata.xml");
        if (
            (
                options.Offline && !url.IsFile
                    ? cache.ReadRecord($"maven {url}")
                    : await _downloader.ReadAsync(url, repository.Login, cancellation)
            )
            is not { } bytes
        )
        {
            return artifact.Version;
        }

        var metadata = ParseXml(bytes, url.Redacted());
        cache.WriteRecord($"maven {url}", bytes);
        var snapshot = Elements(metadata, "snapshot").FirstOrDefault();
        var version = Value(
            Elements(metadata, "snapshotVersion")
                .LastOrDefault(file => Value(file, "extension") == artifact.Type && Value(file, "classifier") == artifact.Classifier),
            "value"
        )
            ?? (
                Value(snapshot, "timestamp") is { } time && Value(snapshot, "buildNumber") is [>= '1' and <= '9', ..] build
                    ? $"{artifact.Version[..^"SNAPSHOT".Length]}{time}-{build}"
                    : artifact.Version
            );
        return version.All(c => char.IsAsciiLetterOrDigit(c) || "._+-".Contains(c))
            ? version
            : throw new ContainerizeException(
                Codes.MalformedFile,
                $"'{url.Redacted()}' gives the version '{Wording.Excerpt(version)}', which is not one. Deploy the snapshot again."
            );
    }

    private async Task DownloadAsync(MavenCoordinates artifact, Uri url, FileStream file, CancellationToken cancellation)
    {
        var checksums = new List<(HashAlgorithmName Algorithm, string Text)>();
        foreach (var algorithm in (HashAlgorithmName[])[HashAlgorithmName.SHA1, HashAlgorithmName.SHA256, HashAlgorithmName.SHA512])
        {
            checksums.AddRange(await PublishedChecksumAsync(url, algorithm, cancellation) is { } text ? [(algorithm, text)] : []);
        }

        var source = routes.Mapped(checksums.SelectMany(checksum => checksum.Text.ToLowerInvariant().Split()))
            ?? repository with
            {
                Root = url,
            };
        log.Info($"Downloading {source.Root.Redacted()}");
        if (!await _downloader.CopyAsync(source.Root, source.Login, file, cancellation))
        {
            throw new ContainerizeException(
                Codes.ArtifactNotFound,
                $"The artifact {artifact} is not at {source.Root.Redacted()}. Check its coordinates and ContainerMavenRepository."
            );
        }

        var checks = 0;
        foreach (var (algorithm, published) in checksums)
        {
            file.Position = 0;
            var actual = Convert.ToHexStringLower(await CryptographicOperations.HashDataAsync(algorithm, file, cancellation));
            checks += published.Contains(actual, StringComparison.OrdinalIgnoreCase)
                ? 1
                : throw new ContainerizeException(
                    Codes.WrongChecksum,
                    $"{url.Redacted()} has the {algorithm} checksum {actual}, but '{Wording.Excerpt(published)}' is published for it. Deploy it again, or check the mirror."
                );
        }

        if (checks == 0)
        {
            log.Warn(Codes.WrongChecksum, $"No checksum is published for {url.Redacted()}, so it was not checked.");
        }
    }

    private async Task<string?> PublishedChecksumAsync(Uri artifact, HashAlgorithmName algorithm, CancellationToken cancellation)
    {
        var url = new Uri($"{artifact.AbsoluteUri}.{algorithm.Name!.ToLowerInvariant()}");
        try
        {
            return await _downloader.ReadAsync(url, repository.Login, cancellation) is { } bytes
                ? UserText.Read(new MemoryStream(bytes), url.Redacted())
                : null;
        }
        catch (ContainerizeException failure)
            when (algorithm != HashAlgorithmName.SHA1 && failure.Code is Codes.AccessDenied or Codes.RequestRefused)
        {
            // Older repositories answer for the newer checksums with all kinds of errors.
            return null;
        }
    }
}
