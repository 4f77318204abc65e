using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Containerize.Core.Oci;

namespace Containerize.Apps.Trust;

/// <summary>Java's trust stores. Either format is read. JKS is written, because it has no salt and so reproduces.</summary>
internal static class JavaTrustStore
{
    /// <summary>Every JDK's. It protects nothing in a file of public certificates.</summary>
    public const string Password = "changeit";
    private const uint Magic = 0xFEEDFEED, TrustedCertificate = 2;

    public static List<byte[]> Read(byte[] store, string name)
    {
        try
        {
            return store is [0xFE, 0xED, 0xFE, 0xED, ..] ? ReadJks(store) : ReadPkcs12(store);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentOutOfRangeException or InvalidDataException)
        {
            throw new ContainerizeException(Codes.InvalidImage, $"The base's '{name}' is not a trust store that can be read. Add the certificates to the base itself.");
        }
    }

    public static byte[] Write(IEnumerable<byte[]> certificates)
    {
        static IEnumerable<byte> Number(long value, int size) => Enumerable.Range(0, size).Select(index => (byte)(value >> ((size - 1 - index) * 8)));
        static byte[] Text(string text) => [.. Number(text.Length, 2), .. Encoding.ASCII.GetBytes(text)];

        var entries = certificates.Select(der => (Alias: Digest.Of(der).Hex, Der: der)).DistinctBy(entry => entry.Alias).OrderBy(entry => entry.Alias, StringComparer.Ordinal).ToList();
        byte[] body =
        [
            .. Number(Magic, 4), .. Number(2, 4), .. Number(entries.Count, 4),
            .. entries.SelectMany(entry => (byte[])[.. Number(TrustedCertificate, 4), .. Text(entry.Alias), .. Number(0, 8), .. Text("X.509"), .. Number(entry.Der.Length, 4), .. entry.Der]),
        ];
        return [.. body, .. CryptographicOperations.HashData(HashAlgorithmName.SHA1, (byte[])[.. Encoding.BigEndianUnicode.GetBytes(Password), .. "Mighty Aphrodite"u8, .. body])];
    }

    private static List<byte[]> ReadJks(byte[] store)
    {
        var at = 8;
        byte[] Take(int count) => store.AsSpan((at += count) - count, count).ToArray();
        int Length(int size) => size == 2 ? BinaryPrimitives.ReadUInt16BigEndian(Take(2)) : BinaryPrimitives.ReadInt32BigEndian(Take(4));

        var certificates = new List<byte[]>();
        for (var left = Length(4); left > 0; left--)
        {
            // The alias and the date, the certificate's type, and the certificate.
            Take((Length(4) == TrustedCertificate ? Length(2) : throw new InvalidDataException()) + 8);
            Take(Length(2));
            certificates.Add(Take(Length(4)));
        }

        return certificates;
    }

    /// <summary>From Java 18 on, the store has no password.</summary>
    private static List<byte[]> ReadPkcs12(byte[] store)
    {
        List<byte[]> Load(string? password) =>
            [.. X509CertificateLoader.LoadPkcs12Collection(store, password, loaderLimits: new() { MaxCertificates = 10_000, IgnorePrivateKeys = true }).Select(one => one.RawData)];

        try
        {
            return Load(null);
        }
        catch (CryptographicException)
        {
            return Load(Password);
        }
    }
}
