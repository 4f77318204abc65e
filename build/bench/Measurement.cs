namespace Containerize.Bench;

internal enum Builder
{
    Sdk,
    Containerize,
}

/// <param name="ImageStep">The time of every task that a plain `dotnet publish` does not run.</param>
/// <param name="Uploaded">Every byte sent to the registry, headers included.</param>
/// <param name="PeakMemory">The largest resident size of the MSBuild process, in bytes.</param>
internal sealed record Measurement(TimeSpan ImageStep, TimeSpan WholeCommand, long Uploaded, long PeakMemory);
