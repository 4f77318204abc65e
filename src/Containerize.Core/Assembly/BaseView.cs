using System.Collections.Concurrent;
using System.Text;
using Containerize.Core.Files;
using Containerize.Core.Listing;
using Containerize.Core.Oci;

namespace Containerize.Core.Assembly;

/// <summary>
/// The base, as a build may ask about it. Its layers are listed only for a question that needs them. Every answer is
/// remembered as an assumption, so that a rebase can put the same questions to another base.
/// </summary>
internal sealed class BaseView(Task<Image> opening, LayerLister lister)
{
    private readonly ConcurrentDictionary<string, string> _assumptions = new();
    private Task<MergedTree>? _tree;

    /// <summary>For what is applied to the base rather than assumed of it. It may still be on its way.</summary>
    public Task<Image> Image => opening;

    public IReadOnlyDictionary<string, string> Assumptions => _assumptions;

    public async Task<string?> VariableAsync(string name, CancellationToken cancellation) =>
        OrNull(await AskAsync($"variable {name}", cancellation));

    /// <summary>For a variable whose value moves with every patch of the base.</summary>
    public async Task<bool> HasVariableAsync(string name, CancellationToken cancellation) =>
        await AskAsync($"defines {name}", cancellation) == "yes";

    public async Task<string?> LabelAsync(string name, CancellationToken cancellation) =>
        OrNull(await AskAsync($"label {name}", cancellation));

    /// <summary>A path, or a name on the base's PATH.</summary>
    public async Task<bool> HasProgramAsync(string program, CancellationToken cancellation) =>
        await AskAsync($"program {program}", cancellation) == "yes";

    /// <summary>The path of a program on the base's PATH.</summary>
    public async Task<string?> FindProgramAsync(string program, CancellationToken cancellation) =>
        OrNull(await AskAsync($"which {program}", cancellation));

    public async Task<byte[]?> ReadFileAsync(string path, CancellationToken cancellation) =>
        await AskAsync($"content {path}", cancellation) == "" ? null : await ReadAsync(path, cancellation);

    /// <summary>
    /// The questions and their answers are stored in images, so they never change. An empty answer means "none".
    /// <c>entry PATH</c> gives <c>MODE UID:GID</c> for a folder, <c>-> TARGET</c> for a link, or <c>file</c>.
    /// </summary>
    public async Task<string> AskAsync(string question, CancellationToken cancellation)
    {
        if (!_assumptions.TryGetValue(question, out var answer))
        {
            answer = await AnswerAsync(question, cancellation);
            _assumptions[question] = answer;
        }

        return answer;
    }

    /// <summary>For checks that shape nothing in the image, and so assume nothing.</summary>
    public Task<MergedTree> TreeAsync(CancellationToken cancellation) => _tree ??= ListAsync(cancellation);

    private async Task<string> AnswerAsync(string question, CancellationToken cancellation)
    {
        var config = (await opening).Config;
        return question.Split(' ', 2) switch
        {
            ["variable", var name] => config.Environment.GetValueOrDefault(name, ""),
            ["defines", var name] => config.Environment.ContainsKey(name) ? "yes" : "",
            ["label", var name] => config.Labels.GetValueOrDefault(name, ""),
            ["entry", var path] => Describe((await TreeAsync(cancellation)).Find(path)?.Entry),
            ["content", var path] => (await TreeAsync(cancellation)).Follow(path)?.Entry.Content?.ToString() ?? "",
            ["program", var program] => FindProgram(await TreeAsync(cancellation), config, program) is null ? "" : "yes",
            ["which", var program] => FindProgram(await TreeAsync(cancellation), config, program) ?? "",
            ["real", var path] => (await TreeAsync(cancellation)).Follow(path)?.Entry.Path ?? "",
            ["user", var name] => await UserIdsAsync(name, cancellation),
            ["group", var name] => await GroupIdAsync(name, cancellation),
            _ => throw new ContainerizeException(
                Codes.InvalidImage,
                $"The image assumes '{Wording.Excerpt(question)}' of its base, which this release cannot check. Update Containerize."
            ),
        };
    }

    private async Task<MergedTree> ListAsync(CancellationToken cancellation) =>
        new(await lister.ListAsync((await opening).Layers, cancellation));

    private static string? OrNull(string answer) => answer.Length > 0 ? answer : null;

    private static string Describe(ListedEntry? entry) =>
        entry?.Kind switch
        {
            null => "",
            EntryKind.Directory => $"{Modes.ToOctal(entry.Mode)} {entry.Owner}",
            EntryKind.Symlink => $"-> {entry.Link}",
            _ => "file",
        };

    private static string? FindProgram(MergedTree tree, ImageConfig config, string program)
    {
        var candidates = program.StartsWith('/') ? [program] : config.SearchPath.Split(':').Select(folder => $"{folder}/{program}");
        return candidates.FirstOrDefault(path => tree.Follow(path)?.Entry.Kind == EntryKind.File);
    }

    private async Task<string> UserIdsAsync(string name, CancellationToken cancellation) =>
        await AccountAsync("/etc/passwd", name, cancellation) is [_, _, var user, var group, ..] ? $"{user}:{group}" : "";

    private async Task<string> GroupIdAsync(string name, CancellationToken cancellation) =>
        await AccountAsync("/etc/group", name, cancellation) is [_, _, var group, ..] ? group : "";

    private async Task<string[]?> AccountAsync(string table, string name, CancellationToken cancellation)
    {
        var lines = Encoding.UTF8.GetString(await ReadAsync(table, cancellation) ?? []).Split('\n');
        return lines.Select(line => line.Trim().Split(':')).FirstOrDefault(fields => fields[0] == name);
    }

    private async Task<byte[]?> ReadAsync(string path, CancellationToken cancellation) =>
        (await TreeAsync(cancellation)).Follow(path) is { Entry.Content: not null } file
            ? await LayerLister.ReadFileAsync((await opening).Layers[file.Layer], file.Entry.Path, cancellation)
            : null;
}
