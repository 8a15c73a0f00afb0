using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

/// <summary>A <see cref="Scenario"/> on a feeder, which takes the place of the linear network.</summary>
public sealed record FeederScenario
{
    public required IReadOnlyList<double> IntervalHours { get; init; }

    /// <summary>Everything that the plan does not control, with a step for each interval.</summary>
    public required ConnectionPowers BaseLoad { get; init; }

    /// <summary>
    /// Here <see cref="Device.Nodes"/> are indices of the feeder's connections. Devices run at unity power factor.
    /// </summary>
    public required IReadOnlyList<Device> Devices { get; init; }

    /// <summary>
    /// For rolling plans whose limits include a margin. In intervals that start later than this, a breach of up to 3 % of the
    /// rating or the voltage band is reported, but left for a later plan to mend.
    /// </summary>
    public double FirmHours { get; init; } = double.PositiveInfinity;

    /// <inheritdoc cref="Scenario.PvFactor"/>
    public Series PvFactor { get; init; } = 1;

    public IReadOnlyList<Home> Homes { get; init; } = [];

    /// <inheritdoc cref="Scenario.WearPerKwh"/>
    public double WearPerKwh { get; init; } = 1;

    /// <inheritdoc cref="Scenario.PriceWeight"/>
    public double PriceWeight { get; init; } = 1;
}
