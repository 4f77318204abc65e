using Containerize.Core.Machine;
using Containerize.Core.Oci;

namespace Containerize.Core.Credentials;

/// <summary>Why a registry is contacted, which decides the credentials that it may be offered.</summary>
internal enum Role
{
    Destination,
    Source,
    Mirror,
}

/// <summary>Finds the credentials to try for a repository, best first. Nothing is read until a registry asks.</summary>
internal sealed class Keychain(Variables environment)
{
    private const string Prefix = "DOTNET_CONTAINER_REGISTRY";

    /// <summary>The sequence is enumerated again for each refused request.</summary>
    public IAsyncEnumerable<Credential> Find(Repository repository, Role role) =>
        (role != Role.Mirror && environment[$"{Prefix}_UNAME"] is { } user && environment[$"{Prefix}_PWORD"] is { } password
            ? new[] { Credential.Anonymous, new($"{Prefix}_UNAME for {repository.Registry}") { Username = user, Password = password } }
            : [Credential.Anonymous]).ToAsyncEnumerable();

    /// <summary>What to tell a user who was refused.</summary>
    public string Advice(Repository repository, Role role) => role == Role.Mirror || environment[$"{Prefix}_UNAME"] is not null
        ? $"Check the login for {repository.Registry}."
        : $"Set {Prefix}_UNAME and {Prefix}_PWORD to the login for {repository.Registry}.";
}
