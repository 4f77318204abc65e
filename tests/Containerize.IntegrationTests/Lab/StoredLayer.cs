using System.Text.Json.Nodes;

namespace Containerize.IntegrationTests.Lab;

public sealed class StoredLayer(Registry registry, string repository, JsonNode descriptor)
{
    public string Digest => descriptor.Text("digest");

    public string MediaType => descriptor.Text("mediaType");

    public long Size => (long)descriptor["size"]!;

    public byte[] Blob => field ??= registry.Blob(repository, Digest);

    public TarItem[] Entries => field ??= TarItem.ReadAll(Blob);

    /// <summary>The paths of everything but folders, in the order of the tar.</summary>
    public string[] Files => [.. Entries.Where(entry => !entry.IsFolder).Select(entry => entry.Path)];
}
