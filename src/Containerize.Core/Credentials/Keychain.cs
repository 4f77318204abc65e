using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Containerize.Core.Machine;
using Containerize.Core.Oci;
using Containerize.Core.Streams;

namespace Containerize.Core.Credentials;

/// <summary>Why a registry is contacted, which decides the credentials that it may be offered.</summary>
internal enum Role
{
    Destination,
    Source,
    Mirror,
}

/// <summary>Finds the credentials to try for a repository, best first. Nothing is read or run until a registry asks.</summary>
/// <param name="ownRegistry">The registry that the build pushes to. Variables name no host, so this is whose they are.</param>
internal sealed class Keychain(Variables environment, string? ownRegistry, IBuildLog log, TimeSpan helperTimeout)
{
    private readonly Once<string, AuthFile?> _files = new();
    private readonly Once<string, Credential?> _found = new();
    private readonly ConcurrentDictionary<string, string> _notes = new();

    /// <summary>The sequence is enumerated again for each refused request, and then gives the same objects.</summary>
    public async IAsyncEnumerable<Credential> Find(
        Repository repository,
        Role role,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var (first, last) = Pairs(repository, role);
        foreach (var pair in first)
        {
            if (await FromVariablesAsync(pair) is { } credential)
            {
                yield return credential;
            }
        }

        foreach (var location in AuthFileLocations.For(role, environment))
        {
            if (await _files.RunAsync(location.Name, () => Task.FromResult(Guarded(location.Name, location.Read))) is not { } file)
            {
                continue;
            }

            if (
                file.HelperFor(repository.Registry) is { } helper
                && await FromHelperAsync(helper, repository.Registry, cancellation) is { } helped
            )
            {
                yield return helped;
            }

            if (
                await _found.RunAsync($"{location.Name} {repository}", () =>
                    Task.FromResult(Guarded(location.Name, () => file.StoredFor(repository)))
                ) is
                { } stored
            )
            {
                yield return stored;
            }
        }

        yield return Credential.Anonymous;
        foreach (var pair in last)
        {
            if (await FromVariablesAsync(pair) is { } credential)
            {
                yield return credential;
            }
        }
    }

    /// <summary>What to tell a user who was refused.</summary>
    public async Task<string> AdviceAsync(Repository repository, Role role, CancellationToken cancellation)
    {
        var tried = await Find(repository, role, cancellation)
            .Where(found => found != Credential.Anonymous)
            .Select(found => found.ToString())
            .ToListAsync(cancellation);
        var (first, _) = Pairs(repository, role);
        var searched = first
            .Take(1)
            .Select(pair => $"{pair}_UNAME")
            .Concat(AuthFileLocations.For(role, environment).Select(location => location.Name));
        return (
                tried.Count > 0
                    ? $"Tried the credentials from: {Wording.List(tried)}."
                    : $"Found no credentials in: {Wording.List(searched)}."
            )
            + string.Concat(_notes.Values.Order(StringComparer.Ordinal).Select(note => $" {note}"))
            + $" Run 'docker login {repository.Registry}'"
            + (first is [var best, ..] ? $", or set {best}_UNAME and {best}_PWORD," : "")
            + $" with an account that may {(role == Role.Destination ? "push to" : "pull")} '{repository.Path}'.";
    }

    /// <summary>
    /// The variables to try before and after everything else. A base's registry sees the general pair only if it is the
    /// build's own, or if nothing else gets in; it never sees the push pair.
    /// </summary>
    private (string[] First, string[] Last) Pairs(Repository repository, Role role)
    {
        static string[] Named(string kind) => [$"DOTNET_CONTAINER_{kind}REGISTRY", $"SDK_CONTAINER_{kind}REGISTRY"];

        return role switch
        {
            Role.Destination when (ownRegistry ?? repository.Registry) == repository.Registry => ([.. Named("PUSH_"), .. Named("")], []),
            Role.Source when ownRegistry == repository.Registry => ([.. Named("PULL_"), .. Named("")], []),
            Role.Source => (Named("PULL_"), Named("")),
            _ => ([], []),
        };
    }

    private Task<Credential?> FromVariablesAsync(string pair) =>
        _found.RunAsync(pair, () => Task.FromResult(Guarded(pair, () => (environment[$"{pair}_UNAME"], environment[$"{pair}_PWORD"]) switch
                    {
                        ({ } user, { } password) => new Credential($"{pair}_UNAME") { Username = user, Password = password },
                        (null, null) => null,
                        _ => throw new ContainerizeException(
                            Codes.CredentialSourceFailed,
                            $"Only one of {pair}_UNAME and {pair}_PWORD is set."
                        ),
                    })));

    private Task<Credential?> FromHelperAsync(string helper, string registry, CancellationToken cancellation) =>
        _found.RunAsync($"{helper} {registry}", async () =>
        {
            try
            {
                return await CredentialHelper.AskAsync(helper, registry, environment, helperTimeout, cancellation);
            }
            catch (ContainerizeException failure)
            {
                Note(helper, failure);
                return null;
            }
        });

    /// <summary>A broken source must not stop a build that another source, or none, can sign in.</summary>
    private T? Guarded<T>(string source, Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (ContainerizeException failure)
        {
            Note(source, failure);
            return null;
        }
    }

    private void Note(string source, ContainerizeException failure)
    {
        if (_notes.TryAdd(source, failure.Message))
        {
            log.Warn(Codes.CredentialSourceFailed, $"{failure.Message} Going on without it.");
        }
    }
}
