using Der.Home.Settings;

namespace Der.Home.Limits;

public enum ContactorState
{
    Closed,

    /// <summary>Still closed, but it will open unless the household uses less.</summary>
    Warning,

    Open,
}

/// <summary>The last resort for a home that stays over a limit of the DSO's with everything shed.</summary>
internal sealed class Disconnector(ContactorSettings settings)
{
    // Loads that are being shed, and kettles, are no cause for a warning.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private TimeSpan? overSince;
    private TimeSpan openedAt;

    public ContactorState State { get; private set; }

    /// <param name="breach">Null if there is no limit that the home may be disconnected for.</param>
    public void Step(TimeSpan uptime, Breach? breach)
    {
        if (State == ContactorState.Open && breach is not null && uptime - openedAt < settings.OpenTime)
        {
            return;
        }

        overSince = breach > Breach.None && State != ContactorState.Open ? overSince ?? uptime : null;
        var warnedFor = uptime - overSince - Patience;
        if (warnedFor >= settings.WarningTime && breach == Breach.Over && State == ContactorState.Warning)
        {
            (State, openedAt) = (ContactorState.Open, uptime);
        }
        else
        {
            State = warnedFor >= TimeSpan.Zero ? ContactorState.Warning : ContactorState.Closed;
        }
    }

    public void Close() => (State, overSince) = (ContactorState.Closed, null);
}
