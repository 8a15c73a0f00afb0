using Der.Home.Clock;
using Der.Home.Settings;

namespace Der.Home.Thermal;

/// <summary>Sees to it that a tank is held hot enough, for long enough, often enough. Only measured temperature counts.</summary>
internal sealed class HygieneCycle(
    HygieneSettings settings, DateTimeOffset? rememberedDue, Func<DateTimeOffset, decimal> energyPriceAt)
{
    // The heater stops this far above the temperature, which leaves room for a draw during the hold.
    private const double OvershootK = 3;

    // For a limit or a bath that breaks the hold.
    private static readonly TimeSpan Slack = TimeSpan.FromHours(4);
    private static readonly TimeSpan PriceStep = TimeSpan.FromMinutes(30);

    private TimeSpan? heldFor;
    private bool hasBegun;

    /// <summary>When the next hold must be complete. A tank with no history gets a day.</summary>
    public DateTimeOffset? Due { get; private set; } = rememberedDue;

    /// <summary>The cycle may be run now.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>The cycle must be run now, at any price.</summary>
    public bool IsPressing { get; private set; }

    public bool IsOverdue { get; private set; }

    public double TopC => settings.TemperatureC + OvershootK;

    private TimeSpan OpenTime => TimeMath.Min(TimeSpan.FromDays(1), settings.Every / 2);

    private DateTimeOffset LatestStart { get; set; }

    /// <param name="heatingTime">How long the tank takes to get hot enough.</param>
    public void Update(Moment moment, TimeSpan elapsed, double? temperatureC, TimeSpan heatingTime)
    {
        var now = moment.Now;
        heldFor = temperatureC >= settings.TemperatureC ? heldFor + elapsed ?? TimeSpan.Zero : null;
        if (heldFor >= settings.HoldTime)
        {
            (Due, hasBegun) = (now + settings.Every, false);
        }

        // A clock that is behind must not put the cycle off, but nor may one from 1970 bring it forward for good.
        Due = moment.IsTrusted ? TimeMath.Min(Due ?? now + OpenTime, now + settings.Every) : Due ?? now + OpenTime;
        LatestStart = Due.Value - settings.HoldTime - heatingTime - Slack;
        IsPressing = now >= LatestStart && !(heldFor >= settings.HoldTime) && now >= Due - (settings.Every * 0.75);
        IsOpen = IsPressing || now >= Due - OpenTime;
        IsOverdue = now > Due;
        hasBegun &= IsOpen;
    }

    /// <param name="isPlanned">Whether the DSO's plan heats the tank now. Null if there is no plan for it.</param>
    public bool IsWanted(DateTimeOffset now, bool? isPlanned) =>
        IsOpen && (hasBegun || IsPressing || (isPlanned ?? IsCheapest(now)));

    public void NoteBegun() => hasBegun = true;

    private bool IsCheapest(DateTimeOffset now)
    {
        var price = energyPriceAt(now);
        for (var later = now + PriceStep; later <= LatestStart; later += PriceStep)
        {
            if (energyPriceAt(later) < price)
            {
                return false;
            }
        }

        return true;
    }
}
