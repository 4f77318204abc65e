using System.Security.Cryptography.X509Certificates;
using System.Text;
using Containerize.Apps.Planning;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Trust;

/// <summary>Makes .NET, OpenSSL, Node and Java in an image trust further CAs beside the base's own. No file of the base is replaced.</summary>
internal static class EmbeddedTrust
{
    /// <summary>Trusts the bindings that are mounted when the container starts. It can be run or read by another script.</summary>
    public const string RuntimeScript = "/cnb/trust-bindings.sh";
    private const string Folder = "/etc/containerize/certificates";
    private const string Bundle = "/etc/containerize/certificates.pem";
    private const string NodeVariable = "NODE_EXTRA_CA_CERTS";

    public static async Task<ImagePlan> EmbedAsync(ImagePlan plan, IEnumerable<X509Certificate2> given, BaseView baseView, CancellationToken cancellation)
    {
        var certificates = given.DistinctBy(certificate => certificate.Thumbprint).OrderBy(certificate => certificate.Thumbprint, StringComparer.Ordinal).ToList();
        if (certificates.Count == 0)
        {
            return plan;
        }

        // Node takes one file, so what the base already names goes into ours.
        var inherited = await baseView.VariableAsync(NodeVariable, cancellation) is { } file ? await baseView.ReadFileAsync(file, cancellation) : null;
        List<FileEntry> files =
        [
            .. certificates.GroupBy(SubjectHash.Of).SelectMany(same => same.Select((one, index) => FileEntry.Generated($"{Folder}/{same.Key}.{index}", Pem(one)))),
            FileEntry.Generated(Bundle, [.. Encoding.ASCII.GetBytes(string.Concat(certificates.Select(Pem))), .. inherited ?? []]),
        ];
        if (await JavaSecurityFolderAsync(baseView, cancellation) is { } security)
        {
            // Java prefers jssecacerts to cacerts, with no option that a user's own JAVA_TOOL_OPTIONS could displace.
            var store = await baseView.ReadFileAsync($"{security}/jssecacerts", cancellation) ?? await baseView.ReadFileAsync($"{security}/cacerts", cancellation);
            var roots = JavaTrustStore.Read(store!, $"{security}/cacerts");
            files.Add(FileEntry.Generated($"{security}/jssecacerts", JavaTrustStore.Write(roots.Concat(certificates.Select(certificate => certificate.RawData)))));
        }

        EnvironmentChange[] variables =
            [new("SSL_CERT_DIR", "/etc/ssl/certs", EnvironmentAction.Default), new("SSL_CERT_DIR", Folder, EnvironmentAction.Append, ":"), new(NodeVariable, Bundle)];
        return plan with { Layers = [new("certificates", files), .. plan.Layers], Config = plan.Config with { Environment = [.. variables, .. plan.Config.Environment] } };
    }

    public static async Task<ImagePlan> TrustAtRunTimeAsync(ImagePlan plan, BaseView baseView, CancellationToken cancellation)
    {
        if (!await baseView.HasProgramAsync("/bin/sh", cancellation) || !await baseView.HasProgramAsync("cat", cancellation))
        {
            throw new ContainerizeException(
                Codes.NothingToRunIt, "BP_ENABLE_RUNTIME_CERT_BINDING needs /bin/sh and cat in the base. Use such a base, or embed the certificates with ContainerCertificate.");
        }

        var security = await JavaSecurityFolderAsync(baseView, cancellation);
        var script = Encoding.UTF8.GetString(Resources.Bytes("trust-bindings.sh")).Replace("'{{java-security}}'", Core.Text.ShellWords.Quote(security ?? ""), StringComparison.Ordinal);
        return plan with { Layers = [new("run-time trust", [FileEntry.Generated(RuntimeScript, script)]), .. plan.Layers], Config = plan.Config with { Wrapper = RuntimeScript } };
    }

    private static string Pem(X509Certificate2 certificate) => certificate.ExportCertificatePem() + "\n";

    private static async Task<string?> JavaSecurityFolderAsync(BaseView baseView, CancellationToken cancellation)
    {
        var home = await baseView.VariableAsync("JAVA_HOME", cancellation)
            ?? (await baseView.FindProgramAsync("java", cancellation) is { } java ? ImagePath.Parent(ImagePath.Parent(await baseView.AskAsync($"real {java}", cancellation))) : null);
        return await (home is null ? [] : new[] { $"{home}/lib/security", $"{home}/jre/lib/security" }).Select(folder => ImagePath.Resolve(ImagePath.Root, folder)).ToAsyncEnumerable()
            .FirstOrDefaultAsync(async (folder, token) => await baseView.AskAsync($"real {folder}/cacerts", token) != "", cancellation);
    }
}
