using Der.Home.Clock;
using Der.Home.Settings;

namespace Der.Home.Jobs;

/// <summary>
/// Takes a charger from three phases to one and back. Switching under load can destroy a car's charger, so it pauses, waits
/// until no current is measured, switches, and only then resumes.
/// </summary>
internal sealed class PhaseChooser(CarSettings settings)
{
    private const double NoCurrentKw = 0.1;
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan SteadyRoomTime = TimeSpan.FromMinutes(2);

    private int wanted = 3;
    private TimeSpan? quietSince;
    private TimeSpan? roomSince;
    private TimeSpan resumesAt;
    private TimeSpan nextChange;

    /// <summary>Null until they have been set, since the start may find either.</summary>
    public int? Phases { get; private set; }

    public bool IsChanging { get; private set; } = true;

    public void Update(TimeSpan uptime, double? powerKw, bool isPaused)
    {
        quietSince = isPaused && powerKw < NoCurrentKw ? quietSince ?? uptime : null;
        if (wanted != Phases && uptime - quietSince >= SettlingTime)
        {
            nextChange = Phases is null ? uptime : uptime + TimeMath.Max(settings.MinOnTime, settings.MinOffTime);
            (Phases, resumesAt) = (wanted, uptime + SettlingTime);
        }

        IsChanging = wanted != Phases || uptime < resumesAt;
    }

    public void Choose(TimeSpan uptime, bool needsOne, bool hasUseForThree)
    {
        roomSince = hasUseForThree ? roomSince ?? uptime : null;
        if (IsChanging || uptime < nextChange)
        {
            return;
        }

        wanted = needsOne ? 1 : uptime - roomSince >= SteadyRoomTime ? 3 : wanted;
        IsChanging = wanted != Phases;
    }
}
