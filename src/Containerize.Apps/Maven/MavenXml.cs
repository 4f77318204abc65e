using System.Xml;
using System.Xml.Linq;

namespace Containerize.Apps.Maven;

/// <summary>Maven's XML files. Elements are found by local name, because the files come with and without a namespace.</summary>
internal static class MavenXml
{
    private const int MostDepth = 64;

    /// <summary>The error never quotes the text, which may hold a password.</summary>
    public static XDocument Parse(byte[] bytes, string name)
    {
        try
        {
            RequireShallow(bytes, name);
            using var reader = Open(bytes);
            return XDocument.Load(reader);
        }
        catch (XmlException failure)
        {
            throw new ContainerizeException(
                Codes.MalformedFile,
                $"'{name}' is not valid XML at line {failure.LineNumber}. Correct the file."
            );
        }
    }

    public static IEnumerable<XElement> Elements(XContainer parent, string name) =>
        parent.Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>The text of a child. Null for one that is absent or empty.</summary>
    public static string? Value(XContainer? parent, string name)
    {
        var text = parent?.Elements().FirstOrDefault(element => element.Name.LocalName == name)?.Value.Trim();
        return string.IsNullOrEmpty(text) ? null : text;
    }

    /// <summary>With no DTD, so no entity can expand or reach for a file.</summary>
    private static XmlReader Open(byte[] bytes) =>
        XmlReader.Create(new MemoryStream(bytes), new() { DtdProcessing = DtdProcessing.Prohibit });

    /// <summary>Reading an element's text recurses, so a deep document would overflow the stack.</summary>
    private static void RequireShallow(byte[] bytes, string name)
    {
        using var reader = Open(bytes);
        while (reader.Read())
        {
            if (reader.Depth > MostDepth)
            {
                throw new ContainerizeException(
                    Codes.TooLarge,
                    $"'{name}' is nested more than {MostDepth} levels deep. Check that it is the right file."
                );
            }
        }
    }
}
