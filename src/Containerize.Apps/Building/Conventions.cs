using Containerize.Apps.Bindings;
using Containerize.Apps.Java;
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
    public static SettingValues WithVariables(SettingValues settings, string projectFolder, Session session)
    {
        settings = BuildVariables.Apply(settings, projectFolder, session.Environment, session.Log);
        var logLevel = settings.BuildVariable(BuildVariables.LogLevel)?.Trim();
        session.ShowsDetails |= "debug".Equals(logLevel, StringComparison.OrdinalIgnoreCase);
        session.ProjectFolder = projectFolder;

        // Bindings are often kept in the project, and must not be taken for part of it. Their root may even be the project.
        var hidden = Binding
            .Roots(settings, session.Environment)
            .SelectMany(root => session.Bindings.Select(binding => Path.Combine(root, binding.Name)).Append(root));
        return settings.With(hidden.Select(path => new SettingValue(Known.HiddenPath, path)));
    }

    /// <param name="earlier">The buildpacks' processes; the Procfile's win.</param>
    public static IApp WithProcesses(
        IApp app,
        IEnumerable<ProcessType> earlier,
        FileTree project,
        string projectFolder,
        SettingValues settings,
        Session session
    )
    {
        var variables = BuildVariables.Of(settings);
        var own = Procfile.Find(project, session.Bindings, variables, session.Log);
        var ownNames = own.Select(process => process.Name).ToHashSet();
        var kept = earlier
            .Where(process => !ownNames.Contains(process.Name))
            .Select(process => process with { IsDefault = process.IsDefault && !ownNames.Contains("web") });
        List<ProcessType> all = [.. kept, .. own];
        if (all.Count == 0)
        {
            if (settings.Find(Known.DefaultProcess) is { } named)
            {
                throw named.Invalid($"There is no Procfile with a process in '{project}'. Add one.");
            }

            return app;
        }

        session.Log.Info($"The process types are {Wording.List(all.Select(process => process.Name))}.");
        var prelude = variables.IsTrue(BuildVariables.RuntimeCertificates) ? EmbeddedTrust.RuntimeScript : null;
        var words = all.SelectMany(process => process.ShellLine is null ? process.Words : ShellWords.Split(process.ShellLine, out _) ?? []);
        var namedFiles = app is JavaApp or WarApp ? NamedJavaOutput.In(SourceFolder.Tree(projectFolder, settings), words) : [];
        return new ProcessApp(app, all, [.. namedFiles], prelude);
    }

    /// <summary>For a plan that has all of the application's files.</summary>
    public static async Task<ImagePlan> CompleteAsync(
        ImagePlan plan,
        SettingValues settings,
        Session session,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        ExcludedSources.WarnOfCopies(plan, session.ProjectFolder ?? settings.Folder, settings, session.Log);

        // A binding that merely surrounds the build, such as a proxy's CA, is not the application's business.
        var variables = BuildVariables.Of(settings);
        var embedsAll = variables.IsTrue(BuildVariables.EmbedCertificates);
        var files = session
            .Bindings.Where(binding => binding.Is(Binding.Certificates) && (binding.IsNamed || embedsAll))
            .SelectMany(binding => binding.Entries.Values)
            .Concat(settings.Words(Known.Certificate).Select(settings.FullPath))
            .ToList();
        if (files.Count > 0)
        {
            plan = await EmbeddedTrust.EmbedAsync(plan, files.SelectMany(CertificateFile.Read), baseView, cancellation);
            session.Log.Info($"The image trusts the certificates in {Wording.List(files.Select(file => Path.GetFileName(file)))}.");
        }

        return variables.IsTrue(BuildVariables.RuntimeCertificates)
            ? await EmbeddedTrust.TrustAtRunTimeAsync(plan, baseView, cancellation)
            : plan;
    }
}
