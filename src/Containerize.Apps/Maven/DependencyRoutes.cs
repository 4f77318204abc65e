using Containerize.Apps.Bindings;
using Containerize.Core.Http;

namespace Containerize.Apps.Maven;

/// <summary>Paketo's ways to download from elsewhere: a mapping by checksum, and a mirror by host.</summary>
internal sealed class DependencyRoutes(IReadOnlyList<Binding> bindings, IReadOnlyDictionary<string, string> variables, HttpOptions options)
{
    private const string Variable = "BP_DEPENDENCY_MIRROR";

    private IEnumerable<(string Checksum, Binding Binding, string Key)> Mappings => bindings.Where(binding => binding.Is("dependency-mapping"))
        .SelectMany(binding => binding.Entries.Keys.Select(key => (key.Split(':', '_')[^1].ToLowerInvariant(), binding, key)));

    /// <summary>Where a file with one of these checksums is to be had; null if no mapping names it.</summary>
    public MavenRepository? Mapped(IEnumerable<string> checksums) => Mappings.Where(mapping => checksums.Contains(mapping.Checksum)).ToList() switch
    {
        [] => null,
        var found when found.DistinctBy(mapping => mapping.Checksum).Count() == found.Count =>
            MavenRepository.At(Address(found[0].Binding.Value(found[0].Key)!, $"The mapping '{found[0].Key}'"), null),
        var found => throw new ContainerizeException(Codes.InvalidBinding, $"Two dependency-mapping bindings have the key '{found[0].Key}'. Keep one."),
    };

    /// <summary>The repository on its mirror. Its own login stays behind.</summary>
    public MavenRepository Mirrored(MavenRepository repository)
    {
        string? Bound(string key) => bindings.Where(binding => binding.Is("dependency-mirror")).Select(binding => binding.Value(key)).FirstOrDefault(value => value is not null);

        var host = repository.Root.Host;
        var own = $"{Variable}_{host.Replace("-", "__", StringComparison.Ordinal).Replace('.', '_').ToUpperInvariant()}";
        if (repository.Root.IsFile || (variables.GetValueOrDefault(own) ?? Bound(host) ?? variables.GetValueOrDefault(Variable) ?? Bound("default")) is not { Length: > 0 } value)
        {
            return repository;
        }

        string? Part(string name) => value.Split(',').FirstOrDefault(part => part.StartsWith($"{name}=", StringComparison.Ordinal)) is { } part ? Uri.UnescapeDataString(part[(name.Length + 1)..]) : null;
        var path = repository.Root.AbsolutePath;
        path = Part("skip-path") is { Length: > 0 } skipped && path.IndexOf(skipped, StringComparison.Ordinal) is >= 0 and var at ? path.Remove(at, skipped.Length) : path;
        var mirror = (Part("mirror") ?? value.Split(',')[0]).Replace("{originalHost}", host, StringComparison.Ordinal).TrimEnd('/');
        return MavenRepository.At(Address($"{mirror}/{path.Trim('/')}".TrimEnd('/') + "/", "The dependency mirror"), null);
    }

    /// <summary>The value is not quoted in the error: it may hold a password.</summary>
    private Uri Address(string text, string source) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && (address.IsFile || (address.Scheme is "http" or "https" && options.IsPrivate(address)))
            ? address
            : throw new ContainerizeException(Codes.InvalidBinding, $"{source} is not an https or file URL. Correct it.");
}
