using System.Collections.Concurrent;
using System.Reflection;

namespace Containerize.IntegrationTests.Lab;

/// <summary>The temporary folder of one test run, and the list of what must be stopped when the run ends.</summary>
[TestClass]
public static class Workspace
{
    private static readonly ConcurrentStack<Action> Cleanups = new();
    private static int _lastNumber;

    /// <summary>Outside the repository, so that projects inherit nothing from it; short, because socket paths must be.</summary>
    public static string Root { get; } = Core.Machine.RealPath.Of(Directory.CreateTempSubdirectory("ctz").FullName);

    public static string RepositoryRoot => BuildFact("RepositoryRoot");

    public static string UniqueName(string prefix) => $"{prefix}{Interlocked.Increment(ref _lastNumber)}";

    public static string NewFolder(string prefix = "folder") => Directory.CreateDirectory(Path.Combine(Root, UniqueName(prefix))).FullName;

    /// <summary>Writes a file, with the folders above it, and returns its full path.</summary>
    public static string Write(string folder, string name, string content)
    {
        var path = Path.GetFullPath(name, folder);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, content);
        return path;
    }

    /// <summary>Cleanups run in the reverse order of their registration.</summary>
    public static void AtEnd(Action cleanup) => Cleanups.Push(cleanup);

    /// <summary>An AssemblyMetadata item of the test project.</summary>
    public static string BuildFact(string name) =>
        typeof(Workspace).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(fact => fact.Key == name).Value!;

    [AssemblyCleanup]
    public static void End()
    {
        try
        {
            while (Cleanups.TryPop(out var cleanup))
            {
                cleanup();
            }
        }
        finally
        {
            // One cleanup that fails must not leave the other servers running.
            if (!Cleanups.IsEmpty)
            {
                End();
            }
        }

        if (Environment.GetEnvironmentVariable("CONTAINERIZE_TEST_KEEP") is null)
        {
            Directory.Delete(Root, recursive: true);
        }
    }
}
