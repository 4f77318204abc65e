using Containerize.Apps.Settings;
using Containerize.Core.Assembly;
using Containerize.Core.Plans;

namespace Containerize.Apps.Planning;

/// <summary>An application that was found and understood, and can now be planned for any platform.</summary>
internal interface IApp
{
    /// <summary>Its own files and the command that starts it. <see cref="SettingsOverlay"/> adds what every kind shares.</summary>
    Task<ImagePlan> PlanAsync(SettingValues settings, RuntimeId runtime, BaseView baseView, CancellationToken cancellation);
}
