using Containerize.Apps.Architect;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Core.Machine;
using Containerize.Core.Text;

namespace Containerize.Cli.Projects;

/// <summary>A build that an OpenShift Build object describes, in a file or in the variable BUILD.</summary>
internal sealed class OpenShiftBuild(BuildFile file)
{
    /// <summary>Other systems use the name BUILD too, for a number or a folder.</summary>
    public static bool IsInEnvironment(Variables environment) => environment["BUILD"]?.TrimStart().StartsWith('{') == true;

    public static bool IsArchive(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".zip" or ".tgz" or ".gz" or ".jar" or ".war";

    /// <summary>Null where there is none. A named input means an ordinary build, whatever BUILD holds.</summary>
    public static OpenShiftBuild? Find(string? path, bool hasInput, Variables environment)
    {
        if (path is not null)
        {
            return new(new BuildFile(UserText.ReadFile(path), path, environment));
        }

        return !hasInput && IsInEnvironment(environment) ? new(new BuildFile(environment["BUILD"]!, "BUILD", environment)) : null;
    }

    /// <param name="flags">They win over the file.</param>
    public async Task<BuildResult> RunAsync(SettingValues flags, Surroundings surroundings, CancellationToken cancellation)
    {
        var hasInput = flags[Known.Deliverable] is not null;
        var settings = flags.WithDefaults(file.Settings(hasInput || file.IsBinary));
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(file.Timeout);
        using var session = new Session(settings, surroundings);
        try
        {
            if (file.IsBinary && !hasInput)
            {
                var received = Path.Combine(session.Scratch, $"standard-input.{file.Extension}");
                await ReceiveAsync(received, limit.Token).WaitAsync(limit.Token);
                settings = settings.With(new SettingValue(Known.Deliverable, received));
            }

            return await new ContainerBuild(surroundings).RunAsync(settings, [], limit.Token);
        }
        catch (Exception) when (limit.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new ContainerizeException(
                Codes.TimedOut,
                $"The build took more than its BUILD_TIMEOUT_IN_S of {file.Timeout.TotalSeconds} seconds. Raise it, or check the network."
            );
        }
    }

    private static async Task ReceiveAsync(string path, CancellationToken cancellation)
    {
        await using var input = Console.OpenStandardInput();
        await using var output = File.Create(path);
        await PipedDeliverable.ReceiveAsync(input, output, cancellation);
    }
}
