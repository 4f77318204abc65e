using Containerize.Core.Oci;

namespace Containerize.Core.Sources;

/// <summary>Where an image comes from, parsed once. <see cref="Text"/> is what the user wrote.</summary>
internal abstract record SourceReference(string Text)
{
    public static SourceReference Parse(string text) => text.Split("://", 2) switch
    {
        ["scratch"] => new Scratch(text),
        ["host", var runtime] => new Host(text, runtime),
        [_] => new InRegistry(text, ImageReference.Parse(text)),
        _ => throw new ContainerizeException(
            Codes.InvalidName, $"'{Wording.Excerpt(text)}' is not an image source. Use REGISTRY/NAME:TAG with no scheme, scratch or host://RUNTIME."),
    };

    public sealed override string ToString() => Text;

    public sealed record Scratch(string Text) : SourceReference(Text);

    public sealed record Host(string Text, string Runtime) : SourceReference(Text);

    public sealed record InRegistry(string Text, ImageReference Reference) : SourceReference(Text);
}
