internal sealed class Heartbeat(ILogger<Heartbeat> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5));
        do
        {
            logger.LogInformation("Alive at {Time}", DateTimeOffset.Now);
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
