using Containerize.Core.Machine;
using Containerize.Core.Registry;

namespace Containerize.Apps.Building;

/// <summary>The settings and variables that say how registries are reached.</summary>
internal static class NetworkSettings
{
    public static RegistryOptions Read(Variables environment) => new(new(environment)
    {
        InsecureHosts = environment["DOTNET_CONTAINER_INSECURE_REGISTRIES"]?.Split([';', ','], StringSplitOptions.TrimEntries) ?? [],
    });
}
