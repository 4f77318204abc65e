using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Containerize.Apps.Planning;
using Containerize.Core.Assembly;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Architect;

/// <summary>What Architect's three deliverables share: a folder with metadata/openshift.json, bound for /u01.</summary>
internal sealed class Bundle
{
    public const string MetadataPath = "/metadata/openshift.json";
    public const string Home = "/u01";
    public const string AppFolder = "/u01/application";

    public Bundle(FileTree tree)
    {
        Tree = tree;
        Metadata = Json.ParseUserText(tree.ReadText(MetadataPath) ?? "", $"{tree}:{MetadataPath[1..]}");
        Files = tree is ArchiveTree archive ? [.. archive.Entries.OrderBy(entry => entry.Path, StringComparer.Ordinal)] : tree.Read();
        if (Files.Find(SourceFolder.LeavesRoot) is { } link)
        {
            throw tree.LeavesRoot(link);
        }
    }

    public static FileEntry[] Folders =>
        [FileEntry.Directory(Home) with { Mode = Modes.Folder }, FileEntry.Directory($"{Home}/logs") with { Mode = Modes.Everyone }];

    public static FileEntry LogsLink => FileEntry.Symlink($"{AppFolder}/logs", $"{Home}/logs");

    public FileTree Tree { get; }

    public JsonObject Metadata { get; }

    public List<FileEntry> Files { get; }

    public ImmutableDictionary<string, string> Labels => Metadata.Field("docker").TextMap("labels").ToImmutableDictionary();

    /// <summary>Architect's own bases bring radish, which starts the application from a descriptor.</summary>
    public static Task<bool> IsArchitectBaseAsync(BaseView baseView, CancellationToken cancellation) =>
        baseView.HasVariableAsync("RADISH_VERSION", cancellation);

    /// <summary>The files are root's, so whatever their owner may read or run, everyone must.</summary>
    public static FileEntry ForEveryone(FileEntry entry)
    {
        const int AllRead = 0b100_100_100;
        const int AllRun = 0b001_001_001;
        const int OwnerRuns = 0b001_000_000;
        if (entry.Mode is not { } mode)
        {
            return entry;
        }

        var runs = entry.Kind == EntryKind.Directory || (mode & OwnerRuns) != 0;
        return entry with { Mode = mode | AllRead | (runs ? AllRun : 0) };
    }

    public static FileEntry Script(string path, string body) => FileEntry.Generated(path, $"#!/bin/sh\n{body}\n");

    public JsonNode Section(string name) => Metadata.Field(name) as JsonObject ?? throw Bad($"has no object '{name}'");

    /// <summary>Null for a field that is absent or empty. One of another type is an error, not a silent default.</summary>
    public string? Text(JsonNode? section, string field)
    {
        var text = section.Field(field) switch
        {
            null => "",
            JsonValue value => (value.Text() ?? value.ToText()).Trim(),
            _ => throw Bad($"has a list or an object as '{field}', which must be text"),
        };
        if (text.Contains('\0'))
        {
            throw Bad($"has a zero byte in '{field}'");
        }

        return text.Length > 0 ? text : null;
    }

    public bool Flag(JsonNode? section, string field) => string.Equals(Text(section, field), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>A path from the metadata, which may not climb out of its root.</summary>
    public string Inside(string path, string field)
    {
        if (path.Split('/', '\\').Contains(".."))
        {
            throw new ContainerizeException(
                Codes.InvalidPath,
                $"The {field} '{Wording.Excerpt(path)}' in the openshift.json of '{Tree}' leaves its root. Use a path without '..'."
            );
        }

        return ImagePath.Resolve(ImagePath.Root, path);
    }

    public ContainerizeException Bad(string problem) =>
        new(Codes.InvalidMetadata, $"The metadata/openshift.json of '{Tree}' {problem}. Correct it.");
}
