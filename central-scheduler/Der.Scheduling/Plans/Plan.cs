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
}

/// <param name="PowerKw">The mean power in each interval.</param>
public sealed record DevicePlan(string Id, IReadOnlyList<double> PowerKw)
{
    public double ShortfallKwh { get; init; }

    /// <summary>What the objective gains from one more kWh needed. Only jobs have one.</summary>
    public double? MarginalValue { get; init; }

    /// <summary>How far outside its band the device starts.</summary>
    public double OutOfBandKwh { get; init; }
}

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
