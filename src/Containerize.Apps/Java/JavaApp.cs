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

    public async Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation)
    {
        await JavaBases.EnsureNewEnoughAsync(release, baseView, cancellation);
        var folder = settings.AppFolder();
        List<LayerPlan> layers = [.. layout.Layers];
        var command = settings.HasOwnCommand() ? null : Command(settings, folder, layers);
        return new(
            folder,
            [.. layers.Select(layer => layer with { Entries = [.. layer.Entries.Select(entry => entry.Under(folder))] })],
            new()
            {
                Entrypoint = command,
                WorkingDirectory = folder,
                AvoidsRoot = true,
            }
        );
    }

    private List<string> Command(SettingValues settings, string folder, List<LayerPlan> layers)
    {
        var (extra, chosen) = (settings.Words(Known.Classpath), settings[Known.MainClass]?.Trim());
        List<string> command = ["java", .. layout.Flags, .. settings.Words(Known.JvmFlag)];
        if (layout is { Jar: { } jar, MainClass: not null } && extra.Count == 0 && chosen is null)
        {
            return [.. command, "-jar", ImagePath.Join(folder, jar)];
        }

        var main =
            chosen is null ? layout.MainClass ?? OnlyMainClass()
            : chosen
                .Split('.')
                .All(part => part.Length > 0 && !char.IsDigit(part[0]) && part.All(c => char.IsLetterOrDigit(c) || c is '_' or '$'))
                ? chosen
            : throw settings.Find(Known.MainClass)!.Invalid("Give a class's full name, such as com.example.Main.");

        var own = (main == layout.MainClass ? null : layout.WithoutLauncher) ?? layout.Classpath;
        var classpath = string.Join(
            ':',
            [
                .. extra.Select(path => ImagePath.Resolve(folder, path)),
                .. own.Select(path => ImagePath.Join(folder, path)),
                .. layout.AbsoluteClasspath,
            ]
        );
        if (classpath.Length > LongestInlineClasspath && release >= 9)
        {
            var quoted = classpath.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
            layers.Insert(layers.Count - 1, new("classpath", [FileEntry.Generated("/.containerize/classpath", $"\"{quoted}\"")]));
            classpath = $"@{ImagePath.Join(folder, ".containerize/classpath")}";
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
