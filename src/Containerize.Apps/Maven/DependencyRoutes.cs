using Containerize.Apps.Bindings;
using Containerize.Core.Http;

namespace Containerize.Apps.Maven;

/// <summary>Paketo's ways to download from elsewhere: a mapping by checksum, and a mirror by host.</summary>
internal sealed class DependencyRoutes(IReadOnlyList<Binding> bindings, IReadOnlyDictionary<string, string> variables, HttpOptions options)
{
    private const string Variable = "BP_DEPENDENCY_MIRROR";

    /// <summary>Where a file with one of these checksums is to be had; null if no mapping names it.</summary>
    public MavenRepository? Mapped(IEnumerable<string> checksums)
    {
        var found = bindings
            .Where(binding => binding.Is("dependency-mapping"))
            .SelectMany(binding => binding.Entries.Keys, (binding, key) => (Binding: binding, Key: key))
            .Where(mapping => checksums.Contains(ChecksumIn(mapping.Key)))
            .ToList();
        if (found is not [var (first, key), ..])
        {
            return null;
        }

        return found.CountBy(mapping => ChecksumIn(mapping.Key)).All(uses => uses.Value == 1)
            ? At(first.Value(key)!, $"The mapping '{key}'")
            : throw new ContainerizeException(Codes.InvalidBinding, $"Two dependency-mapping bindings have the key '{key}'. Keep one.");
    }

    /// <summary>The repository on its mirror. Its own login stays behind.</summary>
    public MavenRepository Mirrored(MavenRepository repository)
    {
        var host = repository.Root.Host;
        if (repository.Root.IsFile || MirrorOf(host) is not { } value)
        {
            return repository;
        }

        var path = repository.Root.AbsolutePath;
        if (Part(value, "skip-path") is [_, ..] skipped && path.IndexOf(skipped, StringComparison.Ordinal) is >= 0 and var at)
        {
            path = path.Remove(at, skipped.Length);
        }

        var mirror = (Part(value, "mirror") ?? value.Split(',')[0]).Replace("{originalHost}", host, StringComparison.Ordinal);
        var root = $"{mirror.TrimEnd('/')}/{path.Trim('/')}".TrimEnd('/');
        return At($"{root}/", "The dependency mirror");
    }

    /// <summary>A key is a checksum, alone or after "sha256:" or "sha256_".</summary>
    private static string ChecksumIn(string key) => key.Split(':', '_')[^1].ToLowerInvariant();

    private static string? Part(string value, string name) =>
        value
            .Split(',', StringSplitOptions.TrimEntries)
            .Where(part => part.StartsWith($"{name}=", StringComparison.Ordinal))
            .Select(part => Uri.UnescapeDataString(part[(name.Length + 1)..]))
            .FirstOrDefault();

    /// <summary>The host's own comes before the default, and of each a variable before a binding.</summary>
    private string? MirrorOf(string host)
    {
        IEnumerable<string?> Given(string variable, string key) =>
            bindings
                .Where(binding => binding.Is("dependency-mirror"))
                .Select(binding => binding.Value(key))
                .Prepend(variables.GetValueOrDefault(variable)?.Trim());

        var suffix = host.Replace("-", "__", StringComparison.Ordinal).Replace('.', '_').ToUpperInvariant();
        return Given($"{Variable}_{suffix}", host).Concat(Given(Variable, "default")).FirstOrDefault(value => value is [_, ..]);
    }

    /// <summary>The value is not quoted in the error: it may hold a password.</summary>
    private MavenRepository At(string text, string source)
    {
        var isValid =
            Uri.TryCreate(text, UriKind.Absolute, out var address)
            && (address.IsFile || (address.Scheme is "http" or "https" && options.IsPrivate(address)));
        return isValid
            ? MavenRepository.At(address!, null)
            : throw new ContainerizeException(Codes.InvalidBinding, $"{source} is not an https or file URL. Correct it.");
    }
}
