using System.CommandLine;
using Containerize.Apps.Settings;
using Containerize.Core.Oci;

namespace Containerize.Cli.Arguments;

/// <summary>The flags of <c>build</c>. Each is another name for a setting.</summary>
internal static class BuildFlags
{
    private static readonly Option<string[]> Image = new("--image")
    {
        HelpName = "REF",
        Description = "The image's name. Repeat it for further tags or registries.",
    };
    private static readonly Option<string[]> Tag = new("--tag") { HelpName = "TAG", Description = "A further tag." };
    private static readonly Option<bool> Daemon = new("--daemon") { Description = "Load the image into the local Docker or Podman." };

    private static readonly Alias[] BaseAndFiles =
    [
        new("--base", "REF", Known.BaseImage, "The base: a registry reference, scratch, tar://, oci://, docker:// or host://."),
        new("--tar", "FILE", Known.ArchiveOutputPath, "Write an archive for docker load."),
        new("--layout", "DIR", Known.LayoutOutputPath, "Write an OCI layout."),
    ];

    private static readonly Alias[] Others =
    [
        new("--type", "dotnet|java|node|files", Known.AppType, "What the input is, where it cannot be detected."),
        new("--platform", "OS/ARCH", Known.RuntimeIdentifiers, "A platform. Several give an index.") { Separator = ';' },
        new("--env", "K=V", Known.EnvironmentVariable, "An environment variable."),
        new("--label", "K=V", Known.Label, "A label."),
        new("--port", "N", Known.Port, "A port to expose, such as 8080 or 53/udp."),
        new("--user", "USER", Known.User, "The user to run as."),
        new("--workdir", "DIR", Known.WorkingDirectory, "The application's folder in the image."),
        new("--entrypoint", "WORD", Known.AppCommand, "A word of the command that starts the application."),
        new("--arg", "WORD", Known.DefaultArgs, "A default argument."),
        new("--tag-policy", "semver", Known.TagPolicy, "Give release tags that never move backwards."),
        new("--app-version", "VERSION", Known.Version, "The application's version."),
        new("--extra-tags", "LIST", Known.ExtraTags, "Which of latest, major, minor and patch to write, or none."),
        new("--tag-overwrite", null, Known.TagOverwrite, "Move tags even from a higher version."),
        new("--tag-with", "TAG", Known.TagWith, "Write this temporary tag in place of the release tags."),
        new("--builder", "FILE", Known.Builder, "Build from source with a builder.toml, or with 'default' for Maven, npm and pip."),
        new("--buildpack", "DIR", Known.Buildpack, "A buildpack's folder. It is added to the builder's group."),
        new("--build-env", "K=V", Known.BuildVariable, "A variable for the build, such as BP_JVM_VERSION=21."),
        new("--default-process", "NAME", Known.DefaultProcess, "The process type that the image starts."),
        new(
            "--pull-policy",
            "always|if-not-present|never",
            Known.PullPolicy,
            "Whether the base may come from the local engine or the cache."
        ),
    ];

    /// <summary>In the order of the help.</summary>
    public static IEnumerable<Option> All =>
        [Image, Tag, .. BaseAndFiles.Select(alias => alias.Option), Daemon, .. Others.Select(alias => alias.Option)];

    /// <param name="earlier">What was set by other means; the flags win over it.</param>
    public static List<SettingValue> Read(ParseResult parsed, SettingValues earlier)
    {
        var values = BaseAndFiles.Concat(Others).SelectMany(alias => alias.Read(parsed)).ToList();
        var toFile = NamesFile(earlier.With(values));
        var toEngine = parsed.GetValue(Daemon);
        if (toFile && toEngine)
        {
            throw new ContainerizeException(Codes.ConflictingSettings, "--daemon goes with neither --tar nor --layout. Choose one.");
        }

        if (toEngine)
        {
            values.Add(new(Known.Output, "Engine"));
        }
        else if (values.Exists(value => value.Setting == Known.ArchiveOutputPath))
        {
            values.Add(new(Known.ArchiveIsFile, "true"));
        }

        var images = (parsed.GetValue(Image) ?? []).Select(ImageReference.Parse).ToList();
        var repositories = Repositories(images, isLocal: toFile || toEngine);
        return [.. values, .. Tags(images, parsed.GetValue(Tag) ?? []), .. repositories];
    }

    public static void EnsureDestination(SettingValues settings)
    {
        var hasDestination =
            settings[Known.Registry] is not null
            || NamesFile(settings)
            || settings[Known.Output] is not null
            || settings[Known.Destination].Any();
        if (!hasDestination)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting,
                "Nothing says where the image goes. Pass --image REF to push it, or --tar FILE, --layout DIR or --daemon."
            );
        }
    }

    private static bool NamesFile(SettingValues settings) =>
        settings[Known.ArchiveOutputPath] is not null || settings[Known.LayoutOutputPath] is not null;

    /// <summary>A name without a tag means "latest" only where no tag is given at all.</summary>
    private static SettingValue[] Tags(List<ImageReference> images, string[] furtherTags)
    {
        List<string> tags = [.. images.Select(image => image.Tag).OfType<string>(), .. furtherTags.Select(ImageReference.CheckTag)];
        return tags.Count == 0 ? [] : [new(Known.ImageTag, ""), new(Known.ImageTags, string.Join(';', tags))];
    }

    private static SettingValue[] Repositories(List<ImageReference> images, bool isLocal)
    {
        var repositories = images.Select(image => image.Repository).Distinct().ToList();
        if (images.Find(image => image.Digest is not null) is { } pinned)
        {
            throw new ContainerizeException(
                Codes.InvalidName,
                $"--image '{pinned}' has a digest, which only the build can decide. Give a tag."
            );
        }

        if (isLocal && repositories.Count > 1)
        {
            throw new ContainerizeException(
                Codes.ConflictingSettings,
                $"An archive, a layout or the engine takes one repository, not {Wording.List(repositories.Select(name => $"{name}"))}."
            );
        }

        if (repositories is not [var first, ..])
        {
            return [];
        }

        if (isLocal)
        {
            return [new(Known.Repository, first.ToFamiliarString())];
        }

        var further = repositories.Skip(1).Select(repository => new SettingValue(Known.Destination, repository.ToString()));
        return [new(Known.Registry, first.Registry), new(Known.Repository, first.Path), .. further];
    }
}
