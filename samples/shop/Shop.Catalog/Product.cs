namespace Shop.Catalog;

public sealed record Product(string Name, decimal Price)
{
    public static IReadOnlyList<Product> InStock { get; } = [new("Kettle", 24.90m), new("Teapot", 18.50m)];
}
