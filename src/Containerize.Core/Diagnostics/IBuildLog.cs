namespace Containerize.Core.Diagnostics;

/// <summary>Where a build speaks. Implementations are called from several threads.</summary>
internal interface IBuildLog
{
    void Info(string message);

    /// <summary>Shown only on request.</summary>
    void Detail(string message);

    void Warn(string code, string message);

    /// <summary>Called often during a transfer; the implementation decides what is worth showing.</summary>
    void Progress(string activity, long done, long total);
}
