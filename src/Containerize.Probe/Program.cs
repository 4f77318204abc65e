// An HTTP health check for images without curl. Exits with 0 for a status below 400, as Kubernetes' probes do.
using var handler = new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false };
using var client = new HttpClient(handler);
try
{
    using var response = await client.GetAsync(args[0], HttpCompletionOption.ResponseHeadersRead);
    Console.WriteLine($"{args[0]}: {(int)response.StatusCode}");
    return (int)response.StatusCode < 400 ? 0 : 1;
}
catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException)
{
    Console.WriteLine($"{args[0]}: {failure.Message}");
    return 1;
}
