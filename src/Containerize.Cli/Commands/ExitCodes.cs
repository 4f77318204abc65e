namespace Containerize.Cli.Commands;

internal static class ExitCodes
{
    public const int Done = 0;

    /// <summary>The command worked, and its answer is no.</summary>
    public const int No = 1;
    public const int Error = 2;

    /// <summary>What shells report for Ctrl+C.</summary>
    public const int Cancelled = 130;
}
