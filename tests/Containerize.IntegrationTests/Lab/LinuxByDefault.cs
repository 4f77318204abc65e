namespace Containerize.IntegrationTests.Lab;

/// <summary>The lab's registry, engine, base images and shell commands are Linux's. Only the folder Portable does without them.</summary>
[TestClass]
public static class LinuxByDefault
{
    [GlobalTestInitialize]
    public static void SkipElsewhere(TestContext context)
    {
        if (!context.FullyQualifiedTestClassName.Contains(".Portable.", StringComparison.Ordinal))
        {
            Require.Linux("run the lab's servers and tools");
        }
    }
}
