using System.Globalization;
using Containerize.Apps.Bindings;
using Containerize.Apps.Settings;
using Containerize.Core.Http;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Registry;
using Containerize.Core.Sources;
using Containerize.Core.Text;

namespace Containerize.Apps.Building;

/// <summary>The settings and variables that say how registries are reached.</summary>
internal static class NetworkSettings
{
    public static RegistryOptions Read(SettingValues settings, Surroundings surroundings, IEnumerable<Binding> bindings)
    {
        var environment = surroundings.Environment;
        string? Variable(string name) =>
            (environment[$"DOTNET_CONTAINER_{name}"] ?? environment[$"SDK_CONTAINER_{name}"])?.Trim().ToLowerInvariant();

        var defaults = new RegistryOptions(new(environment));
        return new(
            defaults.Http with
            {
                Offline = settings.Flag(Known.Offline),
                InsecureHosts =
                [
                    .. Variable("INSECURE_REGISTRIES")?.Split([';', ','], StringSplitOptions.TrimEntries) ?? [],
                    .. InsecureForDocker(environment),
                    .. settings.List(Known.InsecureHosts),
                ],
                Authorities =
                [
                    .. settings.List(Known.RegistryCertificate).SelectMany(entry => Authorities(entry, settings)),
                    .. bindings
                        .Where(binding => binding.Is(Binding.Certificates))
                        .SelectMany(binding => binding.Entries.Values)
                        .SelectMany(CertificateFile.Read)
                        .Select(certificate => new TrustedAuthority(null, certificate)),
                ],
                StallTimeout = settings.Duration(Known.RegistryTimeout) ?? defaults.Http.StallTimeout,
                FirstRetryDelay = surroundings.FirstRetryDelay,
            }
        )
        {
            // The SDK passes over values that it cannot read, so they must not stop a build here.
            ChunkSize =
                int.TryParse(Variable("REGISTRY_CHUNKED_UPLOAD_SIZE_BYTES"), CultureInfo.InvariantCulture, out var size) && size > 0
                    ? Math.Min(size, RegistryOptions.LargestChunk)
                    : defaults.ChunkSize,
            ForceChunks = Variable("DEBUG_REGISTRY_FORCE_CHUNKED_UPLOAD") is "true" or "1" or "yes",
            ParallelTransfers = Variable("REGISTRY_PARALLEL_UPLOAD") is "false" or "0" or "no" ? 1 : defaults.ParallelTransfers,
        };
    }

    public static IReadOnlyList<Mirror> Mirrors(SettingValues settings) =>
        [
            .. settings
                .List(Known.RegistryMirrors)
                .Select(entry =>
                    entry.Split('=', 2, StringSplitOptions.TrimEntries) is [var registry, var mirror]
                    && mirror.Split("://", 2)[^1].Trim('/').Split('/', 2) is [var host, .. var prefix]
                        ? new Mirror(
                            Repository.NormalizeRegistry(registry),
                            Repository.NormalizeRegistry(host),
                            prefix.FirstOrDefault() ?? ""
                        )
                        : throw new SettingValue(Known.RegistryMirrors, entry).Invalid(
                            "Write each mirror as REGISTRY=MIRROR, such as docker.io=mirror.example.com."
                        )
                ),
        ];

    private static IEnumerable<TrustedAuthority> Authorities(string entry, SettingValues settings)
    {
        var (host, file) =
            entry.Split('=', 2, StringSplitOptions.TrimEntries) is [var before, var after] && !before.AsSpan().ContainsAny('/', '\\')
                ? (before, after)
                : (null, entry);
        return CertificateFile.Read(settings.FullPath(file)).Select(certificate => new TrustedAuthority(host, certificate));
    }

    /// <summary>The SDK asks the running engine for these. Its file gives the same answer with no engine and no wait.</summary>
    private static IEnumerable<string> InsecureForDocker(Variables environment)
    {
        string?[] folders = [SystemPath.OnUnix("/etc/docker"), environment.Home is { } home ? Path.Combine(home, ".docker") : null];
        return folders
            .OfType<string>()
            .Select(folder => Path.Combine(folder, "daemon.json"))
            .Where(File.Exists)
            .SelectMany(file =>
            {
                try
                {
                    return Json.TryParse(UserText.ReadFile(file)).Texts("insecure-registries")?.Select(host => host.Split("://", 2)[^1])
                        ?? [];
                }
                catch (ContainerizeException)
                {
                    // Often only root may read it.
                    return [];
                }
            });
    }
}
