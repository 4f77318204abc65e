using System.Security.Cryptography.X509Certificates;
using Containerize.Apps.Bindings;
using Containerize.Apps.Paketo;
using Containerize.Apps.Planning;
using Containerize.Apps.Processes;
using Containerize.Apps.Settings;
using Containerize.Apps.Trust;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Building;

/// <summary>Where buildpack users' habits join an ordinary build: variables before it, then processes and certificates.</summary>
internal static class Conventions
{
    private const string RuntimeBinding = "BP_ENABLE_RUNTIME_CERT_BINDING";

    public static SettingValues WithVariables(SettingValues settings, string projectFolder, Session session)
    {
        // Bindings are often kept in the project, and must not be taken for part of it.
        settings = BuildVariables.Apply(settings, projectFolder, session.Environment, session.Log)
            .With(Binding.Roots(settings, session.Environment).Select(root => new SettingValue(Known.HiddenPath, root)));
        session.ShowsDetails |= string.Equals(BuildVariables.Of(settings).GetValueOrDefault("BP_LOG_LEVEL")?.Trim(), "debug", StringComparison.OrdinalIgnoreCase);
        return settings;
    }

    /// <param name="earlier">The buildpacks' processes; the Procfile's win.</param>
    public static IApp WithProcesses(IApp app, IEnumerable<ProcessType> earlier, FileTree project, string projectFolder, SettingValues settings, Session session)
    {
        var variables = BuildVariables.Of(settings);
        var own = Procfile.Find(project, session.Bindings, variables);
        List<ProcessType> all = [.. earlier.Where(process => !own.Exists(named => named.Name == process.Name)).Select(process => own.Exists(named => named.Name == "web") ? process with { IsDefault = false } : process), .. own];
        if (all.Count == 0)
        {
            return settings.Find(Known.DefaultProcess) is { } named ? throw named.Invalid($"There is no Procfile in '{project}'. Add one.") : app;
        }

        session.Log.Info($"The process types are {Wording.List(all.Select(process => process.Name))}.");
        return new ProcessApp(app, all, projectFolder, variables.IsTrue(RuntimeBinding) ? EmbeddedTrust.RuntimeScript : null);
    }

    public static async Task<ImagePlan> WithCertificatesAsync(ImagePlan plan, SettingValues settings, Session session, BaseView baseView, CancellationToken cancellation)
    {
        // A binding that merely surrounds the build, such as a proxy's CA, is not the application's business.
        var variables = BuildVariables.Of(settings);
        List<string> files =
        [
            .. session.Bindings.Where(binding => binding.Is(Binding.Certificates) && (binding.IsNamed || variables.IsTrue("BP_EMBED_CERTS"))).SelectMany(binding => binding.Entries.Values),
            .. settings.Words(Known.Certificate).Select(settings.FullPath),
        ];
        plan = files.Count == 0 ? plan : await EmbeddedTrust.EmbedAsync(plan, files.SelectMany<string, X509Certificate2>(CertificateFile.Read), baseView, cancellation);
        return variables.IsTrue(RuntimeBinding) ? await EmbeddedTrust.TrustAtRunTimeAsync(plan, baseView, cancellation) : plan;
    }
}
