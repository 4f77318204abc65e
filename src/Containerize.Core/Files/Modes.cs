namespace Containerize.Core.Files;

/// <summary>Unix permission bits. C# has no octal literals, so they are written in groups of three bits.</summary>
internal static class Modes
{
    public const int File = 0b110_100_100;
    public const int Executable = 0b111_101_101;
    public const int Folder = Executable;
    public const int Everyone = 0b111_111_111;
    public const int SharedTemporary = 0b001_111_111_111;
    public const int All = 0b111_111_111_111;

    public static string ToOctal(int mode) => Convert.ToString(mode, 8).PadLeft(4, '0');

    /// <summary>Decided by content rather than by the host's bits, so that Windows and Linux hosts agree.</summary>
    public static int For(ReadOnlySpan<byte> start) => start.StartsWith("#!"u8) || start.StartsWith("\u007FELF"u8) ? Executable : File;
}
