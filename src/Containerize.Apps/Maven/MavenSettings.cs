using System.Text.RegularExpressions;
using System.Xml.Linq;
using Containerize.Apps.Bindings;
using Containerize.Core.Credentials;
using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Apps.Maven;

/// <summary>The mirrors and logins of the settings.xml in a <c>maven</c> binding.</summary>
internal static partial class MavenSettings
{
    public static MavenRepository Apply(MavenRepository repository, IEnumerable<Binding> bindings, Variables environment)
    {
        if (bindings.Where(binding => binding.Is("maven")).Select(binding => binding.Entries.GetValueOrDefault("settings.xml")).FirstOrDefault(found => found is not null) is not { } file)
        {
            return repository;
        }

        var settings = MavenClient.ParseXml(UserText.ReadFileBytes(file), file);
        string? Value(XElement? parent, string name) =>
            MavenClient.Value(parent, name) is { } text ? EnvironmentReference().Replace(text, match => environment[match.Groups[1].Value] ?? "") : null;

        var id = repository.IsCentral ? "central" : Value(MavenClient.Elements(settings, "repository").Concat(MavenClient.Elements(settings, "mirror"))
            .FirstOrDefault(known => Value(known, "url")?.TrimEnd('/') == repository.Root.AbsoluteUri.TrimEnd('/')), "id");
        var mirror = MavenClient.Elements(settings, "mirror").OrderByDescending(candidate => Value(candidate, "mirrorOf") == id)
            .FirstOrDefault(candidate => Value(candidate, "blocked") != "true" && Covers(Value(candidate, "mirrorOf") ?? "", id, repository.Root));
        var server = MavenClient.Elements(settings, "server").FirstOrDefault(candidate => Value(candidate, "id") is { } own && own == (mirror is null ? id : Value(mirror, "id")));
        var login = Value(server, "password") switch
        {
            null => null,
            ['{', .., '}'] => throw new ContainerizeException(Codes.InvalidBinding, $"The password in '{file}' is encrypted, which only Maven reads. Use ${{env.NAME}} or the password itself."),
            var password => new Credential(file) { Username = Value(server, "username"), Password = password },
        };
        return mirror is null
            ? repository with { Login = repository.Login ?? login }
            : MavenRepository.At(MavenRepository.Parse(Value(mirror, "url") ?? "", $"The mirror in '{file}'"), login);
    }

    private static bool Covers(string mirrorOf, string? id, Uri root)
    {
        var patterns = mirrorOf.Split(',', StringSplitOptions.TrimEntries);
        var isExternal = !root.IsFile && !root.IsLoopback;
        return !patterns.Contains($"!{id}")
            && patterns.Any(pattern => pattern == "*" || pattern == id || (isExternal && (pattern == "external:*" || (pattern == "external:http:*" && root.Scheme == "http"))));
    }

    [GeneratedRegex(@"\$\{env\.([^}]+)\}")]
    private static partial Regex EnvironmentReference();
}
