using Der.Home.Settings;

namespace Der.Home.Control;

/// <summary>A device's minimum on and off times.</summary>
internal sealed class Dwell(SwitchedSettings settings)
{
    private TimeSpan heldUntil;
    private bool isKnown;

    public bool IsOn { get; private set; }

    public bool Holds(Moment moment) => moment.Uptime < heldUntil;

    public DateTimeOffset? StayOnUntil(Moment moment) => IsOn ? End(moment) : null;

    public DateTimeOffset? StayOffUntil(Moment moment) => IsOn ? null : End(moment);

    public void Note(bool isOn, Moment moment)
    {
        // The state found at start-up has lasted for an unknown time, and holds nothing up.
        if (isKnown && isOn != IsOn)
        {
            heldUntil = moment.Uptime + (isOn ? settings.MinOnTime : settings.MinOffTime);
        }

        (IsOn, isKnown) = (isOn, true);
    }

    private DateTimeOffset? End(Moment moment) => Holds(moment) ? moment.Now + (heldUntil - moment.Uptime) : null;
}
