using Der.Home.Limits;

namespace Der.Home.Control;

/// <summary>Who is served first when there is not room for all.</summary>
internal enum Priority
{
    /// <summary>Cannot be interrupted, so it is always granted.</summary>
    Fixed,

    /// <summary>A minimum temperature, or a pressing hygiene cycle. Only the fuse and the DSO's limits stop it.</summary>
    Essential,

    /// <summary>
    /// Within its minimum on time, under its own control, or a room that the plan did not mean to leave cold. No plan's
    /// envelope stops it.
    /// </summary>
    Committed,

    /// <summary>Out of its band or about to miss a deadline. It also yields to a firm plan's envelope.</summary>
    Urgent,

    Planned,

    /// <summary>Not planned, and served only from the room that all the others leave.</summary>
    Spare,
}

/// <summary>What a load wants: nothing, or any power from <paramref name="MinKw"/> to <paramref name="MaxKw"/>.</summary>
internal readonly record struct Demand(Priority Priority, double MinKw, double MaxKw, Reason Reason)
{
    /// <summary>
    /// The share of the plan's interval for which it will run. The envelope bounds a mean, so it counts by this.
    /// </summary>
    public double Duty { get; init; } = 1;

    public bool IsRunning { get; init; }

    /// <summary>How far a programme is above its planned mean for the moment, as it is while it heats its water.</summary>
    public double SurgeKw { get; init; }

    /// <summary>Within its minimum on time.</summary>
    public bool IsHeldOn { get; init; }

    /// <summary>The firmest kind of cap that does not hold it back.</summary>
    public Firmness Outranks { get; init; }

    /// <summary>A car with time to spare.</summary>
    public bool CanWait { get; init; }

    /// <summary>The steady power that would just meet its deadline.</summary>
    public double SteadyNeedKw { get; init; }

    /// <summary>For how long it could not be stopped, once started.</summary>
    public TimeSpan UnbrokenFor { get; init; }

    public static Demand None(Reason reason) => new(Priority.Planned, 0, 0, reason);

    public static Demand AllOrNothing(Priority priority, double kw, Reason reason) => new(priority, kw, kw, reason);
}

/// <param name="HeldBy">The limit that kept the grant below the demand, if one did.</param>
internal readonly record struct Grant(double Kw, Reason? HeldBy);
