using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Layers;
using Containerize.Core.Plans;

namespace Containerize.Apps.Java;

/// <summary>A Java application that brings its own main class.</summary>
internal sealed class JavaApp(JavaLayout layout, int? release) : IApp
{
    /// <summary>Linux allows one argument 128 KiB, and a config should stay small.</summary>
    private const int LongestInlineClasspath = 16 << 10;
    private const int FirstReleaseWithArgumentFiles = 9;
    private const string ClasspathFile = "/.containerize/classpath";

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        await JavaBases.EnsureNewEnoughAsync(release, baseView, cancellation);
        var folder = settings.AppFolder();
        List<LayerPlan> layers = [.. layout.Layers];
        var config = new ConfigChanges
        {
            Entrypoint = settings.HasOwnCommand() ? null : Command(settings, folder, layers),
            WorkingDirectory = folder,
            AvoidsRoot = true,
        };
        return new(folder, JavaLayout.Under(folder, layers), config);
    }

    private static bool IsIdentifier(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '$');

    private static string? ChosenMainClass(SettingValues settings)
    {
        var chosen = settings[Known.MainClass]?.Trim();
        if (chosen is not null && !chosen.Split('.').All(IsIdentifier))
        {
            throw settings.Find(Known.MainClass)!.Invalid("Give a class's full name, such as com.example.Main.");
        }

        return chosen;
    }

    /// <summary>A long classpath goes into an argument file, which is added to <paramref name="layers"/>.</summary>
    private List<string> Command(SettingValues settings, string folder, List<LayerPlan> layers)
    {
        var extra = settings.Words(Known.Classpath);
        var chosen = ChosenMainClass(settings);
        List<string> command = ["java", .. layout.Flags, .. settings.Words(Known.JvmFlag)];
        if (layout is { Jar: { } jar, MainClass: not null } && extra.Count == 0 && chosen is null)
        {
            return [.. command, "-jar", ImagePath.Join(folder, jar)];
        }

        var main = chosen ?? layout.MainClass ?? OnlyMainClass();
        var own = main == layout.MainClass ? layout.Classpath : layout.WithoutLauncher ?? layout.Classpath;
        string[] entries =
        [
            .. extra.Select(path => ImagePath.Resolve(folder, path)),
            .. own.Select(path => ImagePath.Join(folder, path)),
            .. layout.AbsoluteClasspath,
        ];
        var classpath = string.Join(':', entries);
        if (classpath.Length > LongestInlineClasspath && release >= FirstReleaseWithArgumentFiles)
        {
            var escaped = classpath.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
            layers.Insert(layers.Count - 1, new("classpath", [FileEntry.Generated(ClasspathFile, $"\"{escaped}\"")]));
            classpath = $"@{ImagePath.Join(folder, ClasspathFile)}";
        }

        return [.. command, .. layout.ClasspathFlags, "-cp", classpath, main];
    }

    private string OnlyMainClass() =>
        ClassFile.MainClasses(layout.OwnClasses) switch
        {
            [var only] => only,
            [] => throw new ContainerizeException(
                Codes.NoStartCommand,
                $"Found {layout.Description}, but no Main-Class and no class with a main method. Set ContainerMainClass."
            ),
            var several => throw new ContainerizeException(
                Codes.NoStartCommand,
                $"Found {layout.Description} with several main classes: {Wording.List(several)}. Set ContainerMainClass to one of them."
            ),
        };
}
