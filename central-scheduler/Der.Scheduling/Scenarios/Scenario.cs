using Der.Grid.Linear;

namespace Der.Scheduling.Scenarios;

/// <summary>A snapshot of devices and grid to be planned. Times are hours from the start of the first interval.</summary>
public sealed record Scenario
{
    public required IReadOnlyList<double> IntervalHours { get; init; }

    public required LinearNetwork Network { get; init; }

    public required IReadOnlyList<Device> Devices { get; init; }

    /// <summary>The share of its peak power that PV can give.</summary>
    public Series PvFactor { get; init; } = 1;

    public IReadOnlyList<Home> Homes { get; init; } = [];

    /// <summary>What the objective loses for each kWh discharged from a battery.</summary>
    public double WearPerKwh { get; init; } = 1;

    /// <summary>What the objective loses for each unit of money that a home with prices spends.</summary>
    public double PriceWeight { get; init; } = 1;
}

/// <summary>Devices behind one meter, with the limits and prices that they share.</summary>
public sealed record Home
{
    public required string Id { get; init; }

    /// <summary>Counts towards the home's own limits only. The grid sees it as part of its nodes' base load.</summary>
    public Series BaseLoadKw { get; init; }

    /// <summary>Bounds base load plus devices, summed over the phases. It ranks with the grid's limits.</summary>
    public Series ImportLimitKw { get; init; } = Series.Unlimited;

    public Series ExportLimitKw { get; init; } = Series.Unlimited;

    /// <summary>Paid for each kWh that a device takes, and earned for each that it gives.</summary>
    public Series PricePerKwh { get; init; }

    /// <summary>The shortfall that the home has borne lately. The more it has, the less of a new one it gets.</summary>
    public double PastShortfallKwh { get; init; }
}
