namespace Containerize.Core.Http;

/// <summary>A failure that may pass if the whole operation is tried again.</summary>
internal sealed class TransientException(string code, string message, Exception? cause = null) : ContainerizeException(code, message, cause)
{
    /// <summary>How long the server asked us to wait.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
