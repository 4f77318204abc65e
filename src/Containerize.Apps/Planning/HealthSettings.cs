using System.Globalization;
using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>The health check: a command, or a URL that a probe of ours requests.</summary>
internal static class HealthSettings
{
    public static async Task<ImagePlan> ApplyAsync(
        ImagePlan plan,
        SettingValues settings,
        BaseView baseView,
        CancellationToken cancellation
    )
    {
        var (items, words) = (settings[Known.Healthcheck].ToList(), settings.Words(Known.Healthcheck));
        var url = settings.Find(Known.HealthcheckUrl) ?? (words is [var only] && IsUrl(only) ? items[0] : null);
        if (url is null && items.Count == 0)
        {
            return plan;
        }

        if (url is not null)
        {
            if (items.Any(item => item.Value.Trim() != url.Value.Trim()))
            {
                throw new ContainerizeException(
                    Codes.ConflictingSettings,
                    "ContainerHealthcheckUrl and a ContainerHealthcheck command are both set. Keep one."
                );
            }

            var probe = await HealthProbe.ForAsync(
                Uri.TryCreate(url.Value.Trim(), UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
                    ? address
                    : throw url.Invalid("Give a whole URL, such as http://localhost:8080/health."),
                plan,
                baseView,
                cancellation
            );
            (words, plan) = (probe.Command, plan with { Layers = [new("health probe", probe.Files), .. plan.Layers] });
        }

        IReadOnlyList<string> test = words switch
        {
            ["NONE"] or ["CMD" or "CMD-SHELL", _, ..] => words,
            [var line] when line.Contains(' ') => ["CMD-SHELL", line],
            _ => ["CMD", .. words],
        };
        var check = new Healthcheck(
            test,
            Duration(items, "Interval"),
            Duration(items, "Timeout"),
            Duration(items, "StartPeriod"),
            Retries(items)
        );
        return plan with { Config = plan.Config with { Healthcheck = check } };
    }

    private static bool IsUrl(string word) =>
        word.Split("://")[0].ToUpperInvariant() is "HTTP" or "HTTPS" && word.Contains(':') && !word.Contains(' ');

    private static TimeSpan? Duration(List<SettingValue> items, string name) =>
        items.FindLast(item => item[name] is not null) is { } item
            ? Durations.TryParse(item[name]!) ?? throw item.Invalid(name, Durations.Expected)
            : null;

    private static long? Retries(List<SettingValue> items) =>
        items.FindLast(item => item["Retries"] is not null) is not { } item ? null
        : ushort.TryParse(item["Retries"], CultureInfo.InvariantCulture, out var retries) ? retries
        : throw item.Invalid("Retries", "Use a whole number.");
}
