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

        var json = Json.ParseUserText(UserText.ReadFile(path), path);
        ContainerizeException Bad(string problem) => new(Codes.InvalidLock, $"The lock file '{path}' {problem}");
        if (json.Number("version") != FormatVersion || json.Field("bases") is not JsonObject)
        {
            throw Bad(
                json.Number("version") > FormatVersion
                    ? $"has the format version {json.Number("version")}. Update Containerize."
                    : $"needs \"version\": {FormatVersion} and \"bases\". Delete it and run {HowToUpdate}."
            );
        }

        var result = new BaseLock(path);
        foreach (var (name, text) in json.TextMap("bases"))
        {
            var reference = ImageReference.Parse(name.Trim());
            var digest = Digest.TryParse(text.Trim().ToLowerInvariant())
                ?? throw Bad($"has '{Wording.Excerpt(text)}' for '{name}', which is not a digest. Remove that line and run {HowToUpdate}.");
            result._digests[reference.ToString()] = digest.ToString();
        }

        return result;
    }

    /// <summary>A reference that has a digest of its own needs no pin.</summary>
    public ImageReference Pin(ImageReference reference)
    {
        if (reference.Digest is not null)
        {
            return reference;
        }

        if (!_digests.TryGetValue(reference.ToString(), out var digest))
        {
            throw new ContainerizeException(
                Codes.NotLocked,
                $"The base '{reference}' is not in the lock file '{_path}'. Add it with {HowToUpdate}."
            );
        }

        return reference with { Digest = Digest.Parse(digest) };
    }

    /// <summary>Other bases stay: they may be those of another configuration.</summary>
    public Task UpdateAsync(ImageReference reference, Digest digest, CancellationToken cancellation)
    {
        _digests[reference.ToString()] = digest.ToString();
        var json = new JsonObject { ["version"] = FormatVersion, ["bases"] = Json.Map(_digests) };
        return PartialFile.WriteAsync(_path, json.ToBytes(indented: true), cancellation);
    }
}
