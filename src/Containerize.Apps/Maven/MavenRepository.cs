using System.Text.Json.Nodes;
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
        var isConfigured = environment["NEXUS_URL"] is not null || settings[Known.MavenRepository] is not null;
        var cluster = isConfigured ? null : ReadClusterFile();
        var nexusUrl = environment["NEXUS_URL"] ?? cluster.Text("nexusUrl");
        var nexus = nexusUrl is null ? null : Parse(nexusUrl, "NEXUS_URL");
        var root = RootInSettings(settings) ?? RootOnNexus(nexus);
        if (root is null)
        {
            return new(Parse(Central, "Maven Central"), Login: null);
        }

        // The variables are for the repository that NEXUS_URL names, or with none for the one that is set; never for Central.
        var user = environment["NEXUS_USERNAME"] ?? cluster.Text("username");
        if (user is null || (nexus is not null && nexus.Authority != root.Authority))
        {
            return At(root, login: null);
        }

        var password = environment["NEXUS_PASSWORD"] ?? cluster.Text("password") ?? "";
        return At(root, new("NEXUS_USERNAME") { Username = user, Password = password });
    }

    /// <summary>Takes a login out of the address, so that the address can be shown.</summary>
    public static MavenRepository At(Uri root, Credential? login)
    {
        if (root.UserInfo.Split(':', 2) is not [var user, var password])
        {
            return new(root, login);
        }

        var own = new Credential("the address") { Username = Uri.UnescapeDataString(user), Password = Uri.UnescapeDataString(password) };
        return new(new UriBuilder(root) { UserName = "", Password = "" }.Uri, own);
    }

    /// <summary>The value is not quoted in the error: it may hold a password.</summary>
    public static Uri Parse(string text, string source)
    {
        if (Uri.TryCreate(text.Trim().TrimEnd('/') + "/", UriKind.Absolute, out var root) && root.Scheme is "http" or "https" or "file")
        {
            return root;
        }

        throw new ContainerizeException(Codes.InvalidSetting, $"{source} is not an https, http or file URL. Give the repository's root.");
    }

    private static JsonObject? ReadClusterFile() =>
        File.Exists(SystemPath.OnUnix(ClusterFile)) ? Json.ParseUserText(UserText.ReadFile(ClusterFile), ClusterFile) : null;

    private static Uri? RootInSettings(SettingValues settings)
    {
        if (settings[Known.MavenRepository] is not { } named)
        {
            return null;
        }

        var url = named.Contains("://", StringComparison.Ordinal) ? named : new Uri(settings.FullPath(named)).AbsoluteUri;
        return Parse(url, Known.MavenRepository.Name);
    }

    /// <summary>An address with no path means the repository that Architect uses.</summary>
    private static Uri? RootOnNexus(Uri? nexus) => nexus?.AbsolutePath == "/" ? new Uri(nexus, "/repository/maven-intern/") : nexus;
}
