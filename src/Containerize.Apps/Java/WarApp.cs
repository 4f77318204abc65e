using System.Text;
using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;
using Containerize.Core.Text;

namespace Containerize.Apps.Java;

/// <summary>A war, unpacked as the root application of the Jetty or Tomcat in the base, whose command stays.</summary>
internal sealed class WarApp(IReadOnlyList<FileEntry> files, int? release) : IApp
{
    /// <summary>Servlets moved from javax to jakarta, and a server runs only one of the two.</summary>
    private bool UsesJavax =>
        files.Any(file => file.Name.StartsWith("spring-web-5", StringComparison.Ordinal))
        || ClassFile
            .Among(files)
            .Concat(files.Where(file => file.Path == "/WEB-INF/web.xml"))
            .Select(NamespaceIn)
            .FirstOrDefault(found => found is not null) == "javax";

    public string DefaultBase(int java) =>
        UsesJavax ? $"docker.io/library/tomcat:9.0-jre{java}-temurin" : $"docker.io/library/tomcat:10.1-jre{Math.Max(java, 11)}-temurin";

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        await JavaBases.EnsureNewEnoughAsync(release, baseView, cancellation);
        Task<string?> Variable(string name) => baseView.VariableAsync(name, cancellation);

        var jetty = await Variable("JETTY_BASE");
        var folder =
            settings[Known.WorkingDirectory] is not null ? settings.AppFolder()
            : (jetty ?? await Variable("CATALINA_BASE") ?? await Variable("CATALINA_HOME")) is { } server
                ? ImagePath.Resolve(ImagePath.Root, $"{server}/webapps/ROOT")
            : throw new ContainerizeException(
                Codes.NoStartCommand,
                "A war needs a server, and the base sets neither JETTY_BASE nor CATALINA_HOME. Use a Jetty or Tomcat base, or set ContainerWorkingDirectory to where its server deploys from."
            );

        // From version 12 on, Jetty deploys nothing until it is told which servlet environment to use.
        var jettyVersion = JavaBases.ReleaseIn((await baseView.Image).Config.Environment.GetValueOrDefault("JETTY_VERSION"));
        string[]? command =
            jetty is not null && jettyVersion >= 12 && await Variable("JETTY_HOME") is { } home
                ? ["java", "-jar", $"{home}/start.jar", $"--module={(UsesJavax ? "ee8" : "ee10")}-deploy"]
                : null;
        var flags = string.Join(' ', settings.Words(Known.JvmFlag).Select(flag => flag.Any(char.IsWhiteSpace) ? $"\"{flag}\"" : flag));
        return new(
            folder,
            [.. JavaLayout.Split(files).Select(layer => layer with { Entries = [.. layer.Entries.Select(entry => entry.Under(folder))] })],
            new()
            {
                Entrypoint = command,
                Environment = flags.Length == 0 ? [] : [new("JAVA_TOOL_OPTIONS", flags, EnvironmentAction.Append, " ")],
                AvoidsRoot = true,
            }
        );
    }

    private static string? NamespaceIn(FileEntry file)
    {
        using var content = file.Content!.Open();
        var text = Encoding.Latin1.GetString(UserText.ReadBytes(content, file.Content.Origin, UserText.MaxBytes));
        return text.Contains("jakarta/servlet", StringComparison.Ordinal) || text.Contains("ns/jakartaee", StringComparison.Ordinal)
                ? "jakarta"
            : text.Contains("javax/servlet", StringComparison.Ordinal) || text.Contains("ns/javaee", StringComparison.Ordinal) ? "javax"
            : null;
    }
}
