namespace Containerize.Core.Registry;

/// <summary>What it took to get a blob to its destination.</summary>
internal enum Transfer
{
    /// <summary>It was there already.</summary>
    Reused,
    Mounted,
    Uploaded,

    /// <summary>To a file or into the local engine.</summary>
    Written,
}
