using Der.Grid.Linear;
using Der.Simulator.Activations;
using Der.Simulator.Outdoors;

namespace Der.Simulator.Scenarios;

/// <summary>What is simulated on a feeder. The default is an electrified winter with an agent in every home.</summary>
internal sealed record Scenario
{
    public Season Season { get; init; } = Season.Winter;

    /// <summary>Null takes the season's usual mean.</summary>
    public double? MeanOutdoorC { get; init; }

    public double AgentShare { get; init; } = 1;

    public CarMix Cars { get; init; } = new();

    public HeatPumpMix HeatPumps { get; init; } = new();

    public TankMix Tanks { get; init; } = new();

    public double DishwasherShare { get; init; } = 1;

    public PvMix Pv { get; init; } = new();

    public BatteryMix Batteries { get; init; } = new();

    public GridLimits Limits { get; init; } = new();

    /// <summary>Null leaves the zone's own default.</summary>
    public double? VoltageMarginPu { get; init; }

    /// <inheritdoc cref="VoltageMarginPu"/>
    public double? LoadingMargin { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public ActivationScenario Activation { get; init; } = new();
}

internal sealed record ActivationScenario
{
    /// <summary>Null for a run with no subscriptions and no activations.</summary>
    public DailyPeriod? Period { get; init; }

    /// <summary>Null gives each home the level that suits it.</summary>
    public double? LevelKw { get; init; }

    public TimeSpan Notice { get; init; } = TimeSpan.FromHours(3);
}

internal sealed record CarMix(double Share = 1, double PowerKw = 7.4, double MinKwhPerNight = 5, double MaxKwhPerNight = 20);

/// <param name="WinterKwhPerDay">The electricity that the mean home takes on a usual winter's day. It sizes the houses.</param>
internal sealed record HeatPumpMix(double Share = 1, double PowerKw = 2.5, double WinterKwhPerDay = 25);

internal sealed record TankMix(double Share = 1, double PowerKw = 3, double KwhPerDay = 8);

internal sealed record PvMix(double Share = 1.0 / 3, double PeakKw = 4);

internal sealed record BatteryMix(double Share = 0.2, double PowerKw = 3.6, double CapacityKwh = 10);
