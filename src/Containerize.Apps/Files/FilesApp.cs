using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Plans;

namespace Containerize.Apps.Files;

/// <summary>Any folder, or one program, as it is.</summary>
/// <param name="program">The file to start; without one, the base's command stays.</param>
internal sealed class FilesApp(IReadOnlyList<FileEntry> files, FileEntry? program, IBuildLog log) : IApp
{
    public static bool IsProgram(FileContent file) => Modes.For(NativeBinary.Start(file)) == Modes.Executable;

    public static FoundApp FromFile(string path, IBuildLog log)
    {
        var file = SourceFolder.OneFile(path, $"/{Path.GetFileName(path)}");
        var program = IsProgram(file.Content!) ? file : null;
        return new(
            new FilesApp([file], program, log),
            program is null ? "a file" : "a program",
            Path.GetFileNameWithoutExtension(path),
            null,
            () => "scratch"
        );
    }

    public static FoundApp FromTree(FileTree tree, string name, IBuildLog log)
    {
        var rules = new IgnoreRules(tree, ImagePath.Root);
        var files = rules.Read(tree, ImagePath.Root);
        rules.ReportSecrets(log);

        // An absolute link means a path in the image, and is kept. A relative one that climbs out means this machine's.
        if (files.Find(file => SourceFolder.LeavesRoot(file) && !file.LinkTarget!.StartsWith('/')) is { } link)
        {
            throw tree.LeavesRoot(link);
        }

        return new(new FilesApp(files, program: null, log), Wording.Count(files.Count, "file"), name, Version: null, () => "scratch");
    }

    public Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        var folder = settings.AppFolder();
        WarnOfOtherPlatform(runtime);
        var config = new ConfigChanges
        {
            Entrypoint = program is null ? null : [program.Under(folder).Path],
            WorkingDirectory = folder,
            AvoidsRoot = true,
        };
        return Task.FromResult(new ImagePlan(folder, [new("files", [.. files.Select(file => file.Under(folder))])], config));
    }

    private void WarnOfOtherPlatform(RuntimeId runtime)
    {
        var target = $"linux/{runtime.Platform.Architecture}";
        if (program is not null && NativeBinary.PlatformOf(program.Content!) is { } built && built != target)
        {
            log.Warn(
                Codes.OtherPlatform,
                $"'{program.Name}' is built for {built}, but the image is for {runtime.Platform}. "
                    + $"Pass --platform {built}, or build it for the image."
            );
        }
    }
}
