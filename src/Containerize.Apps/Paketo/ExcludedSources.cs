using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Paketo;

/// <summary>
/// project.toml's patterns name sources, and .NET and Java output is compiled before we see it. To apply them to that
/// output would empty it, since they usually exclude bin or target. So a copy of an excluded file stays, and is reported.
/// </summary>
internal static class ExcludedSources
{
    private const string Classes = "/classes/";

    public static void WarnOfCopies(ImagePlan plan, string projectFolder, SettingValues settings, IBuildLog log)
    {
        var project = new FolderReader(projectFolder);
        if (ProjectDescriptor.In(project)?.IgnoreLines().Any() != true)
        {
            return;
        }

        var rules = IgnoreRules.ForSource(project);
        var isDotnet = settings.IsDotnetProject();
        var copied = plan
            .Layers.SelectMany(layer => layer.Entries)
            .Where(entry => entry.Kind == EntryKind.File && ImagePath.IsWithin(entry.Path, plan.AppFolder))
            .Select(entry => ImagePath.Below(entry.Path, plan.AppFolder))
            .Select(path => isDotnet ? path : JavaResource(path))
            .Select(source => source is null ? null : project.Find(source))
            .Where(source => source is not null && !rules.Includes(source))
            .Select(source => source!.Path[1..])
            .Order(StringComparer.Ordinal)
            .ToList();
        if (copied.Count > 0)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"project.toml leaves out {Wording.List(copied)}, but the compiled output has a copy, and so has the image. "
                    + "Set ContainerExclude to leave it out."
            );
        }
    }

    private static string? JavaResource(string path)
    {
        var at = path.IndexOf(Classes, StringComparison.Ordinal);
        return at < 0 ? null : $"/src/main/resources/{path[(at + Classes.Length)..]}";
    }
}
