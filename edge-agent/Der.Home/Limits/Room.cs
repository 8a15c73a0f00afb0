using Der.Home.Control;

namespace Der.Home.Limits;

/// <summary>Where a device draws its power.</summary>
/// <param name="Phase">Null if it loads all of the home's phases equally.</param>
internal readonly record struct Place(string Id, int? Phase);

/// <summary>What one cap, or one phase of the fuse, leaves for the loads and batteries.</summary>
/// <param name="Kw">Negative if the rest of the home already takes too much.</param>
internal sealed record Room(double Kw, Reason Reason, Firmness Firmness)
{
    /// <summary>The part of a device's power that counts here.</summary>
    public Func<Place, double> ShareOf { get; init; } = _ => 1;

    /// <summary>Null if it is the present power that is capped.</summary>
    public Budget? Budget { get; init; }

    /// <summary>What batteries are going to give in any case.</summary>
    public double DischargeKw { get; init; }

    /// <summary>What batteries could give, so that loads need not give way.</summary>
    public double BackupKw { get; init; }

    /// <summary>What there would be for loads over a long time.</summary>
    public double SteadyKw => Budget?.SteadyKw ?? Kw;

    /// <summary>The power up to which a load may run, beside the batteries.</summary>
    public double For(Demand demand, bool isMinimum)
    {
        // A car that has time is not worth emptying a battery for, unless the DSO asks.
        var batteryKw = demand.CanWait && Firmness <= Firmness.Subscription ? DischargeKw : BackupKw;
        return (Budget?.For(demand, isMinimum) ?? Kw) + batteryKw;
    }
}

/// <summary>A limit that an unbroken run would meet if it started now.</summary>
/// <param name="Kw">What it will leave for loads.</param>
internal sealed record Outlook(TimeSpan StartsIn, double Kw, Func<Place, double> ShareOf);
