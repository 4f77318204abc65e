var app = WebApplication.Create(args);

app.UseDefaultFiles();
app.UseStaticFiles();
app.MapGet("/greeting", () => $"Hello from {Environment.MachineName}, running as {Environment.UserName}.");

app.Run();
