using System.Buffers.Binary;
using System.Text;
using Containerize.Core.Files;
using Containerize.Core.Text;

namespace Containerize.Apps.Java;

/// <summary>As much of the class file format (JVM specification, chapter 4) as it takes to find a main method.</summary>
internal static class ClassFile
{
    private const int VersionOfJava0 = 44;
    private const int Public = 0x1,
        Private = 0x2,
        Static = 0x8,
        Abstract = 0x400;

    /// <summary>Those for other releases of a multi-release jar, and module descriptors, say nothing about the application.</summary>
    public static IEnumerable<FileEntry> Among(IEnumerable<FileEntry> files) =>
        files.Where(file =>
            file.Kind == EntryKind.File
            && file.Path.EndsWith(".class", StringComparison.Ordinal)
            && file.Name != "module-info.class"
            && !file.Path.Contains("/META-INF/versions/", StringComparison.Ordinal)
        );

    /// <summary>The newest Java release that any of the classes was compiled for.</summary>
    public static int? JavaRelease(IEnumerable<FileEntry> files) =>
        Among(files)
            .Max(file =>
                NativeBinary.Start(file.Content!) is [0xCA, 0xFE, 0xBA, 0xBE, _, _, var high, var low, ..]
                    ? (high << 8) + low - VersionOfJava0
                    : (int?)null
            );

    public static List<string> MainClasses(IEnumerable<FileEntry> files) =>
        [
            .. Among(files)
                .Select(file =>
                {
                    using var content = file.Content!.Open();
                    return MainClassName(UserText.ReadBytes(content, file.Content.Origin, UserText.MaxBytes));
                })
                .OfType<string>()
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>The class's name if <c>java</c> can launch it; null if not, or if the bytes are not a class.</summary>
    public static string? MainClassName(byte[] bytes)
    {
        try
        {
            return Scan(new(bytes));
        }
        catch (Exception failure) when (failure is ArgumentOutOfRangeException or KeyNotFoundException or InvalidDataException)
        {
            return null;
        }
    }

    private static string? Scan(Reader reader)
    {
        if (reader.U4() != 0xCAFEBABE)
        {
            return null;
        }

        var release = (reader.U4() & 0xFFFF) - VersionOfJava0;
        var (texts, classes) = ReadConstants(reader);
        var (classFlags, name) = (reader.U2(), texts[classes[reader.U2()]]);
        reader.Take(2);
        reader.Take(reader.U2() * 2);
        ReadMembers(reader);

        // From Java 25 on, main may be an instance method, need not be public, and need not take arguments.
        var launches = ReadMembers(reader)
            .Any(method =>
                texts[method.Name] == "main"
                && texts[method.Type] is var type
                && (
                    release >= 25
                        ? type is "([Ljava/lang/String;)V" or "()V"
                            && (method.Flags & Private) == 0
                            && ((method.Flags & Static) != 0 || (classFlags & Abstract) == 0)
                        : type == "([Ljava/lang/String;)V" && (method.Flags & (Public | Static)) == (Public | Static)
                )
            );
        return launches ? name.Replace('/', '.') : null;
    }

    private static (Dictionary<int, string> Texts, Dictionary<int, int> Classes) ReadConstants(Reader reader)
    {
        var (texts, classes) = (new Dictionary<int, string>(), new Dictionary<int, int>());
        for (int index = 1, count = reader.U2(); index < count; index++)
        {
            switch (reader.Take(1)[0])
            {
                case 1:
                    texts[index] = Encoding.UTF8.GetString(reader.Take(reader.U2()));
                    break;
                case 7:
                    classes[index] = reader.U2();
                    break;
                case 5 or 6:
                    // A long or a double fills two places.
                    reader.Take(8);
                    index++;
                    break;
                case var tag:
                    reader.Take(
                        tag switch
                        {
                            8 or 16 or 19 or 20 => 2,
                            15 => 3,
                            3 or 4 or (>= 9 and <= 12) or 17 or 18 => 4,
                            _ => throw new InvalidDataException(),
                        }
                    );
                    break;
            }
        }

        return (texts, classes);
    }

    private static List<(int Flags, int Name, int Type)> ReadMembers(Reader reader)
    {
        var members = new List<(int, int, int)>();
        for (var left = reader.U2(); left > 0; left--)
        {
            members.Add((reader.U2(), reader.U2(), reader.U2()));
            for (var attributes = reader.U2(); attributes > 0; attributes--)
            {
                reader.Take(2);
                reader.Take((int)reader.U4());
            }
        }

        return members;
    }

    private sealed class Reader(byte[] bytes)
    {
        private int _at;

        public ReadOnlySpan<byte> Take(int count)
        {
            var taken = bytes.AsSpan(_at, count);
            _at += count;
            return taken;
        }

        public int U2() => BinaryPrimitives.ReadUInt16BigEndian(Take(2));

        public uint U4() => BinaryPrimitives.ReadUInt32BigEndian(Take(4));
    }
}
