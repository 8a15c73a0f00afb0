using Der.Grid.Linear;

namespace Der.Scheduling.Scenarios;

/// <summary>Power drawn is positive. Every optional member's default leaves the core model as it is.</summary>
public abstract record Device
{
    public required string Id { get; init; }

    /// <summary>Indices of the network's nodes that share the device's power equally: three for a three-phase device.</summary>
    public required IReadOnlyList<int> Nodes { get; init; }

    /// <summary>An index into <see cref="Scenario.Homes"/>.</summary>
    public int? Home { get; init; }

    /// <summary>The previous plan, or what the device would do by itself.</summary>
    public Series? PreferredKw { get; init; }

    /// <summary>What the objective loses for each kWh by which an interval departs from <see cref="PreferredKw"/>.</summary>
    public double DepartureCostPerKwh { get; init; }
}

/// <summary>A device that takes energy.</summary>
public abstract record Consumer : Device
{
    public required double MaxKw { get; init; }

    /// <summary>The energy still to be taken: 0 is full, or finished.</summary>
    public required double NeededKwh { get; init; }

    /// <summary>The household wants it now: it takes all it can from the start, as far as the grid's limits allow.</summary>
    public bool Override { get; init; }

    /// <summary>
    /// The rest of a minimum on time. A heater stays on under its thermostat, and a car at its minimum or more.
    /// </summary>
    public double StayOnHours { get; init; }

    /// <summary>The rest of a minimum off time.</summary>
    public double StayOffHours { get; init; }
}

/// <summary>A consumer with a deadline, and so with time value.</summary>
public abstract record Job : Consumer
{
    /// <summary>May lie beyond the horizon. At or below 0 the job is overdue, and gets the earliest it can still meet.</summary>
    public required double DeadlineHours { get; init; }

    /// <summary>How long ago the job was registered.</summary>
    public double WaitedHours { get; init; }

    /// <summary>Fixed when the job was registered. The default is the deadline less the hours needed at top power.</summary>
    public double? LatestStartHours { get; init; }

    /// <summary>The job takes nothing before this.</summary>
    public double AvailableHours { get; init; }

    /// <summary>
    /// Finish this long before the deadline where there is time for it. The margin itself never causes shortfall.
    /// </summary>
    public double MarginHours { get; init; }
}

public sealed record Appliance : Job
{
    /// <summary>It has started, so the rest of its run is fixed load from now.</summary>
    public bool Running { get; init; }

    /// <summary>The steps still to run, in place of a flat run at <see cref="Consumer.MaxKw"/>.</summary>
    public IReadOnlyList<ProfileStep> Profile { get; init; } = [];
}

public readonly record struct ProfileStep(double Hours, double Kw);

public sealed record Car : Job
{
    public required double CapacityKwh { get; init; }

    /// <summary>Used only if the deadline cannot be met at <see cref="Consumer.MaxKw"/>.</summary>
    public double? FastKw { get; init; }

    public double MinKw { get; init; }
}

public sealed record WaterHeater : Job
{
    public required double CapacityKwh { get; init; }

    public required double LossKw { get; init; }

    /// <summary>Extra heat to be taken by the deadline, which brings the tank above its band for a hygiene cycle.</summary>
    public double HygieneKwh { get; init; }
}

public sealed record Thermostat : Consumer
{
    public required double CapacityKwh { get; init; }

    public required Series LossKw { get; init; }

    /// <summary>
    /// The deficit at which the room is at its minimum temperature. The heat that holds it there is beyond any plan's reach.
    /// With a floor, <see cref="Consumer.NeededKwh"/> is the true deficit and may exceed <see cref="CapacityKwh"/>.
    /// </summary>
    public double? FloorKwh { get; init; }
}

/// <summary>Powers are measured on the grid's side, and energies inside the battery.</summary>
public sealed record Battery : Consumer
{
    public required double CapacityKwh { get; init; }

    public required double DischargeKw { get; init; }

    public double ChargeEfficiency { get; init; } = 1;

    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The bottom of its band: the energy that stays in it.</summary>
    public double ReserveKwh { get; init; }

    /// <summary>The top of its band: the room that stays free.</summary>
    public double HeadroomKwh { get; init; }

    /// <summary>The most it may lack at the horizon's end. The default is what it lacks now, or the top of its band.</summary>
    public double? EndNeededKwh { get; init; }
}

public sealed record Pv : Device
{
    public required double PeakKw { get; init; }

    /// <summary>Replaces the scenario's <see cref="Scenario.PvFactor"/> for these panels.</summary>
    public Series? Factor { get; init; }

    public bool Curtailable { get; init; } = true;
}
