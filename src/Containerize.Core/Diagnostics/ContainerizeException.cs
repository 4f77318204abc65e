namespace Containerize.Core.Diagnostics;

/// <summary>A failure that a user, a network or a file caused. Its message names the value at fault and what to do.</summary>
internal class ContainerizeException(string code, string message, Exception? cause = null) : Exception(message, cause)
{
    public string Code { get; } = code;

    /// <summary>Gives any exception a code. Only a fault of ours keeps its stack trace.</summary>
    public static ContainerizeException From(Exception exception) =>
        exception switch
        {
            ContainerizeException coded => coded,
            { InnerException: ContainerizeException coded } => coded,
            AggregateException { InnerException: { } inner } => From(inner),
            OutOfMemoryException or { InnerException: OutOfMemoryException } => new(
                Codes.OutOfMemory,
                $"The {Wording.Size(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)} of memory that this process may use ran out. "
                    + "Raise the container's limit or DOTNET_GCHeapHardLimit, "
                    + "or check the input for a great many files or a huge text file.",
                exception
            ),
            IOException or UnauthorizedAccessException => new(
                Codes.CannotRead,
                $"A file operation failed: {exception.Message} Check the path and its permissions.",
                exception
            ),
            _ => new(Codes.Unexpected, $"Containerize has a bug. Please report it with these details: {exception}", exception),
        };
}
