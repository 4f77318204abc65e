namespace Containerize.IntegrationTests.Lab;

public sealed record MediaTypeSet(string Index, string Manifest, string Config, string Layer)
{
    public static MediaTypeSet Docker { get; } =
        new(
            "application/vnd.docker.distribution.manifest.list.v2+json",
            "application/vnd.docker.distribution.manifest.v2+json",
            "application/vnd.docker.container.image.v1+json",
            "application/vnd.docker.image.rootfs.diff.tar.gzip"
        );

    public static MediaTypeSet Oci { get; } =
        new(
            "application/vnd.oci.image.index.v1+json",
            "application/vnd.oci.image.manifest.v1+json",
            "application/vnd.oci.image.config.v1+json",
            "application/vnd.oci.image.layer.v1.tar+gzip"
        );
}
