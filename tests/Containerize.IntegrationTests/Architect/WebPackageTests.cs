using System.Text.Json.Nodes;
using Containerize.Core.Diagnostics;

namespace Containerize.IntegrationTests.Architect;

[TestClass]
public sealed class WebPackageTests : ArchitectTest
{
    /// <summary>Sends each path as it is written, and prints the status, some headers and the body.</summary>
    private const string Client = """
        (async () => {
          for (const path of process.argv.slice(1)) await new Promise(done => require('http').get({ port: 8080, path, headers: { 'accept-encoding': 'gzip' } }, async r => {
            let body = '';
            for await (const part of r) body += part;
            done(console.log([r.statusCode, r.headers['content-type'], r.headers['x-rule'], r.headers['content-encoding'], body].filter(Boolean).join(' ')));
          }));
        })()
        """;

    [TestMethod]
    public void On_a_plain_base_static_files_and_the_api_are_served()
    {
        var build = Direct(baseImage: $"{Registry.Host}/{NodeBase.Image}")
            .Of(
                Package(
                    """
                    "nodejs": { "main": "server.js", "overrides": { "client_max_body_size": "5m" } },
                    "webapp": { "content": "build", "path": "shop", "headers": { "X-Rule": "a\"; $b" } },
                    "gzip": { "use_static": "on" },
                    "locations": { "plain": { "headers": { "X-Rule": "own" }, "gzip": { "use_static": "off" } } },
                    "exclude": ["~* \\.MAP$", "/shop/hidden/index.html"]
                    """
                )
            );
        Built(build);
        Assert.Contains($"{Codes.IgnoredSetting}: These overrides", build.Log.Text);
        const string Index = "200 text/html a\"; $b index";
        AssertServes(
            "stopped",
            ("/shop/", Index),
            ("/shop/some/route?q=1", Index),
            ("/shop/app.js", "200 text/javascript a\"; $b gzip zipped"),
            ("/shop/plain/app.js", "200 text/javascript own plain"),
            ("/shop/linked/logo.svg", "200 image/svg+xml a\"; $b logo"),
            ("/shop/app.js.map", "404"),
            ("/shop//app.js.%6dap", "404"),
            ("/shop/hidden/", "404"),
            ("/elsewhere", "404"),
            ("/shop/../../application/server.js", "404"),
            ("/shop/%2e%2e%2f%2e%2e%2fnginx-radish.json", "404"),
            ("/shop/%", "400"),
            ("/shop/%00", Index),
            ("/api/items?a=1", "200 /api/items?a=1 dependency true")
        );
    }

    [TestMethod]
    public void Static_files_alone_are_served_with_legacy_fields()
    {
        Built(
            Direct(baseImage: $"{Registry.Host}/{NodeBase.Image}")
                .Of(Package(""" "static": "build", "gzip": { "use_static": "on" }, "exclude": ["/app.js"] """))
        );
        AssertServes("", ("/", "200 text/html index"), ("/app.js", "200 text/javascript script"), ("/route", "404"), ("/api/items", "404"));
    }

    [TestMethod]
    public void On_Architects_base_it_gets_the_descriptor_and_scripts_for_nginx()
    {
        var image = Built(
            Direct(baseImage: ArchitectBase).Of(Package(""" "static": "build", "spa": true, "path": "old", "configurableProxy": true """))
        );
        var files = Added(image);
        Assert.AreEqual("/bin/env|/u01/bin/run_nginx|/u01/base|", Start(image));
        Assert.AreEqual(
            ("1.2.3", "No Maintainer set!"),
            (image.Config["Labels"].Text("version"), image.Config["Labels"].Text("maintainer"))
        );
        Assert.IsEmpty(((string[])["PROXY_PASS_HOST=localhost", "PROXY_PASS_PORT=9090"]).Except(image.Config["Env"].Strings()));
        Assert.AreEqual("u01/application/node_modules/a/index.js", image.Layers[1].Files.Single());
        Assert.AreEqual(
            "liveness_nginx.sh 755, liveness_node.sh 755, readiness_nginx.sh 755, readiness_node.sh 755, run_node 755",
            string.Join(
                ", ",
                files
                    .Values.Where(file => file.Path.StartsWith("u01/bin/", StringComparison.Ordinal))
                    .Select(file => $"{file.Path[8..]} {file.Mode}")
            )
        );
        Assert.Contains("wget", files["u01/bin/readiness_nginx.sh"].Text);
        var web = JsonNode.Parse(files["u01/nginx-radish.json"].Text)!["web"]!;
        AssertJson("""{ "content": "build", "path": "/old/", "disableTryfiles": false, "headers": {} }""", web["webapp"]);
        Assert.IsTrue((bool)web["configurableProxy"]!);
    }

    [TestMethod]
    public void Static_files_have_times_of_their_own_even_with_no_index()
    {
        var files = Added(Built(Direct().Of(Package(""" "static": "build/plain" """))));
        Assert.AreNotEqual(files["u01/static/app.js"].Time, files["u01/static/app.js.gz"].Time);
    }

    [TestMethod]
    public void With_no_static_folder_nothing_is_published()
    {
        var image = Built(Direct().Of(Package(""" "nodejs": { "main": "server.js" } """)));
        Assert.StartsWith("node,/u01/application/server.js||/u01/application|", Start(image));
        Assert.Contains("MAIN_JAVASCRIPT_FILE=/u01/application/server.js", image.Config["Env"].Strings());
        Assert.DoesNotContain("u01/static", Added(image).Keys);
    }

    [TestMethod]
    [DataRow(""" "nodejs": { "main": "absent.js" } """, Codes.InvalidMetadata, "absent.js")]
    [DataRow(""" "static": "absent" """, Codes.InvalidMetadata, "absent")]
    [DataRow(""" "static": "../up" """, Codes.InvalidPath, "../up")]
    [DataRow(""" "webapp": { "content": "build", "path": "/../bin" } """, Codes.InvalidPath, "/../bin")]
    [DataRow(""" "webapp": { "headers": { "X-Rule": "a\r\nb" } } """, Codes.InvalidMetadata, "X-Rule")]
    [DataRow(""" "nodejs": { "overrides": { "client_max_body_size": "101m" } } """, Codes.InvalidMetadata, "101m")]
    public void Bad_fields_are_named(string web, string code, string naming) => Direct().Of(Package(web)).AssertError(code, naming);

    [TestMethod]
    public void A_link_out_of_the_package_is_refused() =>
        Direct().Of(Package("", link: "../../etc")).AssertError(Codes.InvalidPath, "linked");

    private static string Package(string web, string link = "../art")
    {
        Require.Linux("make symbolic links");
        var folder = Workspace.NewFolder("web");
        (string Name, string Text)[] files =
        [
            ("metadata/openshift.json", $$"""{ "web": { {{web}} } }"""),
            ("package.json", """{ "name": "shop", "version": "1.2.3" }"""),
            ("node_modules/a/index.js", "module.exports = 'dependency'"),
            (
                "server.js",
                """
                const server = require('http').createServer((request, response) => response.end(`${request.url} ${require('a')} ${process.getuid() > 0}`)).listen(9090);
                process.on('SIGTERM', () => { console.log('stopped'); server.close(); server.closeAllConnections(); });
                """
            ),
            ("art/logo.svg", "logo"),
            ("build/index.html", "index"),
            ("build/app.js", "script"),
            ("build/app.js.gz", "zipped"),
            ("build/app.js.map", "map"),
            ("build/plain/app.js", "plain"),
            ("build/plain/app.js.gz", "zipped"),
            ("build/hidden/index.html", "hidden"),
        ];
        Array.ForEach(files, file => Workspace.Write(folder, $"package/{file.Name}", file.Text));
        File.CreateSymbolicLink($"{folder}/package/build/linked", link);
        new Command("tar", "--mode=go=", "-czf", $"{folder}/shop.tgz", "-C", folder, "package").Run();
        return $"{folder}/shop.tgz";
    }

    /// <summary>The probes fail without the server and then succeed, each path gets its answer, and SIGTERM ends it cleanly.</summary>
    private void AssertServes(string lastWords, params (string Path, string Answer)[] exchanges)
    {
        var (name, image) = (Workspace.UniqueName("web"), Pull("built"));
        Assert.AreEqual("1", Engine.Shell(image, "/u01/bin/readiness_nginx.sh; echo $?"));
        using var running = Engine.Container($"--name={name}", image).Start();
        running.WaitUntil(() =>
            Engine.Docker("exec", name, "sh", "-c", "/u01/bin/readiness_nginx.sh && /u01/bin/readiness_node.sh").TryRun().ExitCode == 0
        );
        var answers = Engine.Docker(["exec", name, "node", "-e", Client, .. exchanges.Select(exchange => exchange.Path)]).Run().Output;
        Engine.Docker("kill", "--signal=TERM", name).Run();
        Assert.AreEqual(string.Join('\n', exchanges.Select(exchange => exchange.Answer)), answers);
        Assert.AreEqual(lastWords, running.WaitForExit().AssertSuccess().Output);
    }
}
