using Containerize.Apps.Planning;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Sources;

namespace Containerize.Apps.Dotnet;

/// <summary>
/// What the target ComputeContainerConfig leaves behind for editors and for users' own targets to read and change. It
/// needs no publish and no network.
/// </summary>
/// <param name="Base">Null for a base that is not in a registry.</param>
/// <param name="Created">Fixed here, so that the labels and the image agree on what "now" was.</param>
internal sealed record ComputedConfig(
    string Repository,
    IReadOnlyList<string> Tags,
    ImageReference? Base,
    string Created,
    IReadOnlyList<SettingValue> Labels,
    IReadOnlyList<string> BadVariables
)
{
    public static async Task<ComputedConfig> ComputeAsync(
        SettingValues settings,
        Variables environment,
        IBuildLog log,
        CancellationToken cancellation
    )
    {
        if (settings[Known.Registry] is { } registry)
        {
            // Only to refuse a bad name before anything is published.
            Core.Oci.Repository.NormalizeRegistry(registry);
        }

        // The SDK warns of these and goes on, so a project that has one must keep building.
        List<string> badVariables = [.. settings.Words(Known.EnvironmentVariable).Where(name => !RuntimeSettings.IsVariableName(name))];
        foreach (var name in badVariables)
        {
            log.Warn(
                Codes.IgnoredSetting,
                $"ContainerEnvironmentVariable '{Wording.Excerpt(name)}' is left out: a name has no '=' and no spaces. "
                    + "Put the value in Value."
            );
        }

        var repository = settings[Known.Repository] ?? "";
        var created = await CreationTime.ResolveAsync(settings, environment, cancellation);
        return new(
            Naming.RepositoryName(repository, isDerived: repository == settings[Known.AssemblyName]),
            Naming.Tags(settings),
            (SourceReference.Parse(settings[Known.BaseImage]?.Trim() ?? "") as SourceReference.InRegistry)?.Reference,
            ConfigComposer.Timestamp(created),
            [.. GeneratedLabels.For(settings, created)],
            badVariables
        );
    }
}
