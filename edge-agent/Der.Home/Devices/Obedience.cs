using Der.Home.Clock;

namespace Der.Home.Devices;

/// <summary>Notices a device that does not do what it was told, and spaces the repeats of its command ever wider.</summary>
internal sealed class Obedience
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private TimeSpan? differsSince;
    private TimeSpan repeatAt;

    public bool IsLacking { get; private set; }

    /// <returns>True if the command should be sent again now.</returns>
    public bool Note(bool differs, TimeSpan uptime)
    {
        repeatAt = differsSince is null ? uptime + Grace : repeatAt;
        differsSince = differs ? differsSince ?? uptime : null;
        IsLacking = uptime - differsSince >= Grace;
        if (differsSince is not { } since || uptime < repeatAt)
        {
            return false;
        }

        repeatAt = uptime + TimeMath.Min(uptime - since, LongestWait);
        return true;
    }
}
