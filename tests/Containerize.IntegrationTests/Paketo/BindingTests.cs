using Containerize.Core.Diagnostics;
using Containerize.IntegrationTests.Content;
using Containerize.IntegrationTests.Faults;

namespace Containerize.IntegrationTests.Paketo;

[TestClass]
public sealed class BindingTests : ContentTest
{
    private const string Certificates = "ca-certificates";

    private static string Authority => File.ReadAllText(TestAuthority.RootFile);

    [TestMethod]
    [DataRow("SERVICE_BINDING_ROOT", "bindings", false)]
    [DataRow("CNB_BINDINGS", "bindings", true)]
    [DataRow("CNB_PLATFORM_DIR", "", false)]
    public void A_surrounding_authority_is_trusted_by_the_build_and_embedded_only_on_request(string variable, string folder, bool isLegacy)
    {
        using var proxy = new Proxy(certificate: TestAuthority.Certificate);
        var platform = Workspace.NewFolder();
        PaketoBuilds.Bind($"{platform}/bindings", Certificates, "ca.pem", Authority, isLegacy: isLegacy);
        Workspace.Write(platform, "bindings/untyped/key", "");
        Direct(proxy).AssertError(Codes.UntrustedCertificate);

        var build = Direct(proxy).WithVariable(variable, Path.Combine(platform, folder));
        build.Run();
        Assert.IsNull(Pushed().Variable("SSL_CERT_DIR"));
        build.WithBuildEnv("BP_EMBED_CERTS=true").Run();
        Assert.IsNotNull(Pushed().Variable("SSL_CERT_DIR"));
    }

    [TestMethod]
    public void A_named_binding_hides_a_surrounding_one_and_may_be_mounted_as_Kubernetes_does()
    {
        using var proxy = new Proxy(certificate: TestAuthority.Certificate);
        var build = Direct(proxy)
            .With("ContainerBindings", "bindings/")
            .WithVariable("SERVICE_BINDING_ROOT", PaketoBuilds.Bind(Workspace.NewFolder(), Certificates, "ca.pem", "broken", "corp"));
        PaketoBuilds.Bind($"{build.Folder}/bindings/corp", Certificates, "ca.pem", Authority, "..data");
        File.CreateSymbolicLink($"{build.Folder}/bindings/corp/type", "..data/type");
        File.CreateSymbolicLink($"{build.Folder}/bindings/corp/ca.pem", "..data/ca.pem");
        build.Run();
        Assert.IsNotNull(Pushed().Variable("SSL_CERT_DIR"));
    }

    [TestMethod]
    [DataRow("files")]
    [DataRow("node")]
    public void Bindings_inside_the_project_reach_neither_image_nor_log(string type)
    {
        var build = Direct().Of(".").With("ContainerAppType", type).WithBinding("database", "password", "sesame");
        build.Write("package.json", """{ "name": "app" }""");
        build.Write("server.js", "");
        PaketoBuilds.Bind($"{build.Folder}/ops/old", "queue", "password", "sesame", isLegacy: true);
        PaketoBuilds.Bind(build.Folder, "cache", "password", "sesame");
        build.WithVariable("CNB_BINDINGS", $"{build.Folder}/ops/old/").WithVariable("SERVICE_BINDING_ROOT", build.Folder).Run();
        Assert.Contains(path => path.EndsWith("server.js", StringComparison.Ordinal), AddedFiles);
        Assert.DoesNotContain("sesame", string.Concat(Added.Select(entry => entry.Text)) + Pushed().Configuration + build.Log.Text);
    }

    [TestMethod]
    public void A_private_key_is_refused_and_not_shown()
    {
        var key = File.ReadAllText(TestAuthority.KeyFile);
        var message = Direct()
            .WithBinding(Certificates, "both.pem", $"{Authority}\n{key}")
            .AssertError(Codes.MalformedFile, "both.pem", "private key");
        Assert.DoesNotContain(key.Split('\n')[1], message);
        Direct().With("ContainerCertificate", TestAuthority.KeyFile).AssertError(Codes.MalformedFile, "private key");
    }

    [TestMethod]
    public void A_mistaken_folder_is_explained()
    {
        var build = Direct().WithBinding(Certificates, "ca.pem", Authority, "corp");
        build.With("ContainerBindings", "absent").AssertError(Codes.MissingSource, "absent");
        build.With("ContainerBindings", "bindings/corp").AssertError(Codes.InvalidBinding, "itself a binding");
        build.Write("bindings/untyped/key", "");
        build.AssertError(Codes.InvalidBinding, "untyped", "'type'");
    }

    [TestMethod]
    public void Trust_at_run_time_needs_a_shell() =>
        Direct(baseImage: "scratch").WithBuildEnv("BP_ENABLE_RUNTIME_CERT_BINDING=true").AssertError(Codes.NothingToRunIt, "/bin/sh");
}
