using Shop.Catalog;

var app = WebApplication.Create(args);
app.MapGet("/", () => "Welcome to the shop");
app.MapGet("/products", () => Product.InStock);
app.Run();
