using Containerize.Core.Layers;
using Containerize.Core.Oci;

namespace Containerize.Core.Plans;

/// <summary>How much an image records of its build, for a later rebase.</summary>
internal enum Recording
{
    Nothing,
    WithoutBaseName,
    Everything,
}

/// <summary>Everything that goes on top of a base, as plain data. App kinds write it; nothing in it knows a language.</summary>
internal sealed record ImagePlan(string AppFolder, IReadOnlyList<LayerPlan> Layers, ConfigChanges Config)
{
    /// <summary>The owner of whatever in the app folder names none.</summary>
    public string? AppOwner { get; init; }

    /// <summary>By default the base's.</summary>
    public MediaTypes? Format { get; init; }

    /// <summary>
    /// OCI types, unless <see cref="Format"/> is set. It follows from the destination, the codec or annotations, and is not
    /// recorded, so that none of those changes the image's ID.
    /// </summary>
    public bool PrefersOci { get; init; }

    /// <summary>For the image's manifest.</summary>
    public IReadOnlyDictionary<string, string> Annotations { get; init; } = new Dictionary<string, string>();

    public Recording Records { get; init; }

    public DateTimeOffset Created { get; init; } = DateTimeOffset.UnixEpoch;
}
