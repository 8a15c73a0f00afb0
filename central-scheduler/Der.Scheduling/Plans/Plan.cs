namespace Der.Scheduling.Plans;

/// <summary>What every device should do, and how the plan scores on each rank.</summary>
public sealed record Plan
{
    public required double Objective { get; init; }

    public required double ShortfallKwh { get; init; }

    public required double CurtailedKwh { get; init; }

    /// <summary>A proven upper bound on <see cref="Objective"/> among plans that are no worse on the higher ranks.</summary>
    public required double Bound { get; init; }

    public required double SolveSeconds { get; init; }

    /// <summary>In the order of the scenario's devices.</summary>
    public required IReadOnlyList<DevicePlan> Devices { get; init; }

    public IReadOnlyList<Breach> Breaches { get; init; } = [];

    /// <summary>The scenario's intervals, by which a later solve lines this plan up with its own.</summary>
    public IReadOnlyList<double> IntervalHours { get; init; } = [];

    /// <summary>The limits that bind. A later solve starts from these.</summary>
    public IReadOnlyList<LimitPrice> Prices { get; init; } = [];

    /// <summary>The solver that made the plan.</summary>
    public SolverKind Solver { get; init; }
}

/// <param name="PowerKw">The mean power in each interval.</param>
public sealed record DevicePlan(string Id, IReadOnlyList<double> PowerKw)
{
    public double ShortfallKwh { get; init; }

    /// <summary>What the objective gains from one more kWh needed. Only jobs have one.</summary>
    public double? MarginalValue { get; init; }

    /// <summary>How far outside its band the device starts.</summary>
    public double OutOfBandKwh { get; init; }

    /// <summary>Why the device falls short or is moved from its best time. Empty if neither happens.</summary>
    public IReadOnlyList<Cause> Causes { get; init; } = [];
}

public enum Effect
{
    /// <summary>The device could not get this energy even on an empty grid, so no limit is to blame.</summary>
    Unreachable,
    Shortfall,

    /// <summary>A job takes this energy later than it would on an empty grid.</summary>
    Delay,

    /// <summary>A job takes this energy earlier than it would on an empty grid.</summary>
    Advance,
    Curtailment,
}

/// <summary>Energy that a device goes without or takes at another time, and the limit that is most to blame.</summary>
/// <param name="Limit">Null, like <paramref name="Place"/> and <paramref name="Interval"/>, if no limit is to blame.</param>
public sealed record Cause(Effect Effect, double EnergyKwh, LimitKind? Limit, string? Place, int? Interval);

/// <param name="PerUnitHour">What the solver would give for one more kW, or pu, of room for an hour.</param>
public sealed record LimitPrice(LimitKind Limit, string Place, int Interval, double PerUnitHour);

public enum LimitKind
{
    MinVoltage,
    MaxVoltage,
    Import,
    Export,
    HomeImport,
    HomeExport,
}

/// <param name="Place">The id of the node, or of the home.</param>
/// <param name="Amount">How far past the limit: in pu for a voltage, otherwise in kW.</param>
public sealed record Breach(LimitKind Limit, string Place, int Interval, double Amount);
