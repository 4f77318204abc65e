namespace Containerize.IntegrationTests.Lab;

/// <summary>What a command printed, without the last line break. The exit code is null while it runs.</summary>
public sealed record Outcome(Command Command, int? ExitCode, string Output, string Error)
{
    public string Text => $"{Output}\n{Error}";

    public Outcome AssertSuccess()
    {
        Assert.AreEqual(0, ExitCode, ToString());
        return this;
    }

    /// <summary>The command failed with this code, on a line that names each value, and showed no stack trace.</summary>
    public void AssertError(string code, params string[] values)
    {
        Assert.AreNotEqual(0, ExitCode, ToString());
        Assert.Contains(
            line => values.Prepend(code).All(word => line.Contains(word, StringComparison.Ordinal)),
            Text.Split('\n'),
            $"No {code} that names [{string.Join(", ", values)}] in: {this}"
        );
        AssertNoStackTrace();
    }

    public void AssertNoStackTrace() => Assert.DoesNotMatchRegex(@"MSB4018|CTZ0001|Unhandled exception|\s{3}at \S+\(", Text, ToString());

    public override string ToString() => $"{Command}\nexit code {ExitCode}\n{Text[Math.Max(0, Text.Length - 6000)..]}";
}
