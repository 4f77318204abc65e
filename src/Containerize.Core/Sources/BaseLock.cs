using System.Text.Json.Nodes;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Text;

namespace Containerize.Core.Sources;

/// <summary>The lock file, which pins base tags to digests: one sorted line a base, so that a diff shows what moved.</summary>
internal sealed class BaseLock
{
    private const long FormatVersion = 1;
    private const string HowToUpdate = "'dotnet msbuild -t:UpdateContainerLock' or 'containerize build --update-lock'";
    private readonly string _path;
    private readonly Dictionary<string, string> _digests = [];

    private BaseLock(string path) => _path = path;

    public static BaseLock Empty(string path) => new(path);

    /// <summary>Null where there is no file.</summary>
    public static BaseLock? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var (json, result) = (Json.ParseUserText(UserText.ReadFile(path), path), new BaseLock(path));
        ContainerizeException Bad(string problem) => new(Codes.InvalidLock, $"The lock file '{path}' {problem}");
        if (json.Number("version") != FormatVersion || json.Field("bases") is not JsonObject)
        {
            throw Bad(
                json.Number("version") > FormatVersion
                    ? $"has the format version {json.Number("version")}. Update Containerize."
                    : $"needs \"version\": {FormatVersion} and \"bases\". Delete it and run {HowToUpdate}."
            );
        }

        foreach (var (name, digest) in json.TextMap("bases"))
        {
            result._digests[ImageReference.Parse(name.Trim()).ToString()] = Digest.TryParse(digest.Trim().ToLowerInvariant())?.ToString()
                ?? throw Bad(
                    $"has '{Wording.Excerpt(digest)}' for '{name}', which is not a digest. Remove that line and run {HowToUpdate}."
                );
        }

        return result;
    }

    /// <summary>A reference that has a digest of its own needs no pin.</summary>
    public ImageReference Pin(ImageReference reference) =>
        reference.Digest is not null
            ? reference
            : reference with
            {
                Digest = Digest.TryParse(_digests.GetValueOrDefault(reference.ToString()))
                    ?? throw new ContainerizeException(
                        Codes.NotLocked,
                        $"The base '{reference}' is not in the lock file '{_path}'. Add it with {HowToUpdate}."
                    ),
            };

    /// <summary>Other bases stay: they may be those of another configuration.</summary>
    public Task UpdateAsync(ImageReference reference, Digest digest, CancellationToken cancellation)
    {
        _digests[reference.ToString()] = digest.ToString();
        return PartialFile.WriteAsync(
            _path,
            new JsonObject { ["version"] = FormatVersion, ["bases"] = Json.Map(_digests) }.ToBytes(indented: true),
            cancellation
        );
    }
}
