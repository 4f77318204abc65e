using System.Globalization;
using Containerize.Core.Machine;

namespace Containerize.Apps.Settings;

/// <summary>The image's <c>created</c>. It is the epoch unless a setting says otherwise, and it never reaches a layer.</summary>
internal static class CreationTime
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss zzz",
    ];

    public static async Task<DateTimeOffset> ResolveAsync(SettingValues settings, Variables environment, CancellationToken cancellation)
    {
        if (settings.Find(Known.Created) is not { } created)
        {
            return SourceDateEpoch(settings, environment) ?? DateTimeOffset.UnixEpoch;
        }

        return created.Value.Trim().ToLowerInvariant() switch
        {
            "epoch" => DateTimeOffset.UnixEpoch,
            "now" => DateTimeOffset.UtcNow,
            "git" => await LastCommitAsync(settings.Folder, environment, cancellation)
                ?? throw created.Invalid($"That needs git, and '{settings.Folder}' in a repository with a commit. Or give a date."),
            _ => FromDate(created.Value)
                ?? throw created.Invalid("Use epoch, git, now, or an ISO 8601 date such as 2026-01-31T12:00:00Z."),
        };
    }

    private static DateTimeOffset? SourceDateEpoch(SettingValues settings, Variables environment)
    {
        var seconds = settings[Known.SourceDateEpoch] ?? environment[Known.SourceDateEpoch.Name];
        if (seconds is null)
        {
            return null;
        }

        return FromSeconds(seconds)
            ?? throw new SettingValue(Known.SourceDateEpoch, seconds).Invalid(
                "Give the whole seconds since 1970, as 'git log -1 --format=%ct' prints them."
            );
    }

    private static async Task<DateTimeOffset?> LastCommitAsync(string folder, Variables environment, CancellationToken cancellation)
    {
        if (ExternalProgram.Find("git", environment) is not { } git)
        {
            return null;
        }

        var run = await git.RunAsync(["-C", folder, "log", "-1", "--no-show-signature", "--format=%ct"], cancellation);
        return FromSeconds(run.Output);
    }

    private static DateTimeOffset? FromDate(string text) =>
        DateTimeOffset.TryParseExact(text.Trim(), Formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    private static DateTimeOffset? FromSeconds(string text) =>
        long.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var seconds)
        && seconds <= DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset.FromUnixTimeSeconds(seconds)
            : null;
}
