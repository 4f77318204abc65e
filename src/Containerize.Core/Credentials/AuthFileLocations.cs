using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Core.Credentials;

/// <param name="Read">Null where there is nothing.</param>
internal sealed record AuthFileLocation(string Name, Func<AuthFile?> Read);

/// <summary>Where Docker, Podman, GitLab, Kubernetes and OpenShift keep logins, in the order in which they are tried.</summary>
internal static class AuthFileLocations
{
    /// <summary>The last two are the keys of a Kubernetes pull secret, which become file names when it is mounted.</summary>
    private static readonly string[] NamesInFolder = ["config.json", ".dockerconfigjson", ".dockercfg"];

    public static IEnumerable<AuthFileLocation> For(Role role, Variables environment)
    {
        const string Inline = "DOCKER_AUTH_CONFIG";
        yield return new(Inline, () => environment[Inline] is { } text ? AuthFile.Parse(text.TrimStart('\uFEFF'), Inline) : null);

        string? Below(string? folder, string path) => folder is null ? null : Path.Combine(folder, path);
        string?[] places =
        [
            environment[role == Role.Destination ? "PUSH_DOCKERCFG_PATH" : "PULL_DOCKERCFG_PATH"],
            environment["REGISTRY_AUTH_FILE"],
            environment["DOCKER_CONFIG"] ?? environment.InHome(".docker/config.json"),
            environment["DOCKER_CONFIG"] is null ? environment.InHome(".docker") : null,
            environment["DOCKER_CONFIG"] is null ? environment.InHome(".dockercfg") : null,
            Below(environment["XDG_RUNTIME_DIR"], "containers/auth.json"),
            Below(environment.ConfigHome, "containers/auth.json"),
            role == Role.Destination && environment["BUILD"] is not null ? SystemPath.OnUnix("/var/run/secrets/openshift.io/push") : null,
        ];
        var files = places
            .OfType<string>()
            .SelectMany(place => Directory.Exists(place) ? NamesInFolder.Select(name => Path.Combine(place, name)) : [place]);
        foreach (var file in files.Select(Path.GetFullPath).Distinct())
        {
            yield return new(file, () => File.Exists(file) ? AuthFile.Parse(UserText.ReadFile(file), file) : null);
        }
    }
}
