using Containerize.Apps.Settings;
using Containerize.Core.Credentials;
using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Apps.Maven;

/// <summary>Where Maven artifacts come from, and the login that goes there and nowhere else.</summary>
internal sealed record MavenRepository(Uri Root, Credential? Login)
{
    private const string Central = "https://repo.maven.apache.org/maven2";
    private const string ClusterFile = "/u01/nexus/nexus.json";

    public bool IsCentral => Root.AbsoluteUri.TrimEnd('/') == Central;

    public static MavenRepository From(SettingValues settings, Variables environment)
    {
        var cluster =
            environment["NEXUS_URL"] is null && settings[Known.MavenRepository] is null && File.Exists(SystemPath.OnUnix(ClusterFile))
                ? Json.ParseUserText(UserText.ReadFile(ClusterFile), ClusterFile)
                : null;
        var nexus = (environment["NEXUS_URL"] ?? cluster.Text("nexusUrl")) is { } url ? Parse(url, "NEXUS_URL") : null;
        var root =
            settings[Known.MavenRepository] is { } named
                ? Parse(
                    named.Contains("://", StringComparison.Ordinal) ? named : new Uri(settings.FullPath(named)).AbsoluteUri,
                    Known.MavenRepository.Name
                )
            : nexus?.AbsolutePath == "/" ? new Uri(nexus, "/repository/maven-intern/")
            : nexus;

        // The variables are for the repository that NEXUS_URL names, or with none for the one that is set; never for Central.
        var (user, password) = (
            environment["NEXUS_USERNAME"] ?? cluster.Text("username"),
            environment["NEXUS_PASSWORD"] ?? cluster.Text("password")
        );
        var isTheirs = root is not null && (nexus ?? root).Authority == root.Authority;
        return At(
            root ?? Parse(Central, "Maven Central"),
            isTheirs && user is not null ? new("NEXUS_USERNAME") { Username = user, Password = password ?? "" } : null
        );
    }

    /// <summary>Takes a login out of the address, so that the address can be shown.</summary>
    public static MavenRepository At(Uri root, Credential? login) =>
        root.UserInfo.Split(':', 2) is [var user, var password]
            ? new(
                new UriBuilder(root) { UserName = "", Password = "" }.Uri,
                new("the address") { Username = Uri.UnescapeDataString(user), Password = Uri.UnescapeDataString(password) }
            )
            : new(root, login);

    /// <summary>The value is not quoted in the error: it may hold a password.</summary>
    public static Uri Parse(string text, string source) =>
        Uri.TryCreate(text.Trim().TrimEnd('/') + "/", UriKind.Absolute, out var root) && root.Scheme is "http" or "https" or "file"
            ? root
            : throw new ContainerizeException(
                Codes.InvalidSetting,
                $"{source} is not an https, http or file URL. Give the repository's root."
            );
}
