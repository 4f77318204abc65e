using System.Security.Cryptography.X509Certificates;
using System.Text;
using Containerize.Apps.Planning;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Trust;

/// <summary>Makes .NET, OpenSSL, Node and Java in an image trust further CAs beside the base's own, whose bundles stay.</summary>
internal static class EmbeddedTrust
{
    /// <summary>Trusts the bindings that are mounted when the container starts. It can be run or read by another script.</summary>
    public const string RuntimeScript = "/cnb/trust-bindings.sh";
    private const string Folder = "/etc/containerize/certificates";
    private const string Bundle = "/etc/containerize/certificates.pem";
    private const string NodeVariable = "NODE_EXTRA_CA_CERTS";

    public static async Task<ImagePlan> EmbedAsync(
        ImagePlan plan,
        IEnumerable<X509Certificate2> given,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        var certificates = given.DistinctBy(one => one.Thumbprint).OrderBy(one => one.Thumbprint, StringComparer.Ordinal).ToList();
        List<FileEntry> files = [.. HashedFiles(certificates), await NodeBundleAsync(certificates, baseView, cancellation)];
        if (await JavaSecurityFolderAsync(baseView, cancellation) is { } security)
        {
            files.Add(await JavaStoreAsync(certificates, security, baseView, cancellation));
        }

        EnvironmentChange[] variables =
        [
            new("SSL_CERT_DIR", "/etc/ssl/certs", EnvironmentAction.Default),
            new("SSL_CERT_DIR", Folder, EnvironmentAction.Append, ":"),
            new(NodeVariable, Bundle),
        ];
        return plan with
        {
            Layers = [new("certificates", files), .. plan.Layers],
            Config = plan.Config with { Environment = [.. variables, .. plan.Config.Environment] },
        };
    }

    public static async Task<ImagePlan> TrustAtRunTimeAsync(ImagePlan plan, BaseView baseView, CancellationToken cancellation)
    {
        if (!await baseView.HasProgramAsync("/bin/sh", cancellation) || !await baseView.HasProgramAsync("cat", cancellation))
        {
            throw new ContainerizeException(
                Codes.NothingToRunIt,
                "BP_ENABLE_RUNTIME_CERT_BINDING needs /bin/sh and cat in the base. "
                    + "Use such a base, or embed the certificates with ContainerCertificate."
            );
        }

        var security = ShellWords.Quote(await JavaSecurityFolderAsync(baseView, cancellation) ?? "");
        var template = Encoding.UTF8.GetString(Resources.Bytes("trust-bindings.sh"));
        var script = FileEntry.Generated(RuntimeScript, template.Replace("'{{java-security}}'", security, StringComparison.Ordinal));
        var config = plan.Config with { Wrapper = RuntimeScript };
        return plan with { Layers = [new("run-time trust", [script]), .. plan.Layers], Config = config };
    }

    private static string Pem(X509Certificate2 certificate) => certificate.ExportCertificatePem() + "\n";

    private static IEnumerable<FileEntry> HashedFiles(List<X509Certificate2> certificates) =>
        certificates
            .GroupBy(SubjectHash.Of)
            .SelectMany(same => same.Select((one, index) => FileEntry.Generated($"{Folder}/{same.Key}.{index}", Pem(one))));

    /// <summary>Node takes one file, so what the base already names goes into ours.</summary>
    private static async Task<FileEntry> NodeBundleAsync(
        List<X509Certificate2> certificates,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        var named = await baseView.VariableAsync(NodeVariable, cancellation);
        var inherited = named is null ? null : await baseView.ReadFileAsync(named, cancellation);
        return FileEntry.Generated(Bundle, [.. Encoding.ASCII.GetBytes(string.Concat(certificates.Select(Pem))), .. inherited ?? []]);
    }

    /// <summary>Java prefers jssecacerts to cacerts, with no option that a user's own JAVA_TOOL_OPTIONS could displace.</summary>
    private static async Task<FileEntry> JavaStoreAsync(
        List<X509Certificate2> certificates,
        string security,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        var preferred = $"{security}/jssecacerts";
        var standard = $"{security}/cacerts";
        var store = await baseView.ReadFileAsync(preferred, cancellation) ?? await baseView.ReadFileAsync(standard, cancellation);
        var roots = JavaTrustStore.Read(store ?? [], standard);
        return FileEntry.Generated(preferred, JavaTrustStore.Write(roots.Concat(certificates.Select(one => one.RawData))));
    }

    private static async Task<string?> JavaSecurityFolderAsync(BaseView baseView, CancellationToken cancellation)
    {
        var home = await baseView.VariableAsync("JAVA_HOME", cancellation);
        if (home is null && await baseView.FindProgramAsync("java", cancellation) is { } java)
        {
            home = ImagePath.Parent(ImagePath.Parent(await baseView.AskAsync($"real {java}", cancellation)));
        }

        // A JDK 8 has its runtime in a folder of its own.
        string[] folders = home is null ? [] : [$"{home}/lib/security", $"{home}/jre/lib/security"];
        foreach (var folder in folders.Select(folder => ImagePath.Resolve(ImagePath.Root, folder)))
        {
            if (await baseView.AskAsync($"real {folder}/cacerts", cancellation) != "")
            {
                return folder;
            }
        }

        return null;
    }
}
