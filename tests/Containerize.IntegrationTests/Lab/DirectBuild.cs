using System.Collections.Concurrent;
using System.Collections.Immutable;
using Containerize.Apps.Building;
using Containerize.Apps.Settings;
using Containerize.Core.Diagnostics;
using Containerize.Core.Machine;
using Containerize.Core.Registry;

namespace Containerize.IntegrationTests.Lab;

/// <summary>
/// A whole build of a hand-made publish folder, in this process: the same code as under MSBuild, in milliseconds. It
/// sees only the lab's variables and a home of its own. Every change returns a new build over the same folder and log.
/// </summary>
internal sealed record DirectBuild
{
    public DirectBuild(string repository, string baseImage, string cache)
    {
        Write("publish/App.dll", "the application");
        Settings =
        [
            new(Known.Repository, repository),
            new(Known.BaseImage, baseImage),
            new(Known.PublishFolder, "publish"),
            new(Known.AssemblyName, "App"),
        ];
        Variables = Isolation
            .Variables.SetItem("CONTAINERIZE_CACHE", cache)
            .SetItem("HOME", Workspace.NewFolder("home"))
            .SetItem("PATH", Environment.GetEnvironmentVariable("PATH"));
    }

    /// <summary>The project's folder. What is in its subfolder publish goes into the image.</summary>
    public string Folder { get; } = Workspace.NewFolder("project");

    public RecordedLog Log { get; } = new();

    public ImmutableList<SettingValue> Settings { get; init; }

    public ImmutableDictionary<string, string?> Variables { get; init; }

    public CloudSignIn? CloudSignIn { get; init; }

    private Surroundings Surroundings =>
        new(
            new Variables(Variables.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!)),
            Log,
            CloudSignIn
        )
        {
            FirstRetryDelay = TimeSpan.FromMilliseconds(1),
        };

    /// <summary>Sets a property, or adds an item with metadata written as Name=Value.</summary>
    public DirectBuild With(string setting, string value, params string[] metadata) =>
        this with
        {
            Settings = Settings.Add(
                new(Known.Find(setting)!, value, metadata.Select(pair => pair.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]))
            ),
        };

    /// <summary>Builds a deliverable, by its path from <see cref="Folder"/>, in place of the publish folder.</summary>
    public DirectBuild Of(string deliverable) => With("_ContainerPublishFolder", "").With("ContainerDeliverable", deliverable);

    public DirectBuild WithVariable(string name, string? value) => this with { Variables = Variables.SetItem(name, value) };

    public string Write(string name, string content) => Workspace.Write(Folder, name, content);

    public BuildResult Run() =>
        Task.Run(() => new ContainerBuild(Surroundings).RunAsync(new(Settings, Folder), [], CancellationToken.None))
            .GetAwaiter()
            .GetResult();

    public void UpdateLock() =>
        Task.Run(() => Locking.UpdateAsync(new(Settings, Folder), Surroundings, CancellationToken.None)).GetAwaiter().GetResult();

    /// <summary>The build fails with this code and a message that names each value. Returns the message.</summary>
    public string AssertError(string code, params string[] values)
    {
        var failure = ContainerizeException.From(Assert.Throws<Exception>(() => Run()));
        Assert.AreEqual(code, failure.Code, failure.Message);
        Assert.IsTrue(values.All(value => failure.Message.Contains(value, StringComparison.Ordinal)), failure.Message);
        return failure.Message;
    }
}

internal sealed class RecordedLog : IBuildLog
{
    private readonly ConcurrentQueue<string> _lines = new();

    public string Text => string.Join('\n', _lines);

    public void Info(string message) => _lines.Enqueue(message);

    public void Detail(string message) => _lines.Enqueue(message);

    public void Warn(string code, string message) => _lines.Enqueue($"{code}: {message}");

    public void Progress(string activity, long done, long total) { }
}
