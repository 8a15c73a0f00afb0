using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Rules;

/// <summary>Scenarios small enough to work out by hand: a source, and one cable that all devices hang on.</summary>
internal static class Street
{
    private static readonly int[] OnCable = [1];

    public static Scenario For(int hours, params Device[] devices) => new()
    {
        IntervalHours = [.. Enumerable.Repeat(1.0, hours)],
        Network = new LinearNetwork(0.9, 1.1, [new() { Id = "source", VoltagePu = 1 }, new() { Id = "cable", Parent = 0 }]),
        Devices = devices,
    };

    public static Scenario WithCable(this Scenario scenario, Func<LinearNode, LinearNode> change) => scenario with
    {
        Network = scenario.Network with { Nodes = [scenario.Network.Nodes[0], change(scenario.Network.Nodes[1])] },
    };

    public static Scenario LimitedTo(this Scenario scenario, params double[] importKw) =>
        scenario.WithCable(cable => cable with { ImportLimitKw = PerInterval(importKw) });

    public static Scenario WithBaseLoad(this Scenario scenario, params double[] kw) =>
        scenario.WithCable(cable => cable with { BaseLoadKw = PerInterval(kw) });

    /// <summary>Puts all devices in one home.</summary>
    public static Scenario In(this Scenario scenario, Home home) =>
        scenario with { Homes = [home], Devices = [.. scenario.Devices.Select(device => device with { Home = 0 })] };

    public static Scenario PricedAt(this Scenario scenario, params double[] pricePerKwh) =>
        scenario.In(new Home { Id = "home", PricePerKwh = pricePerKwh });

    public static Plan Solve(this Scenario scenario, SolverKind solver) =>
        Scheduler.Solve(
            scenario, new SolveOptions { Solver = solver, RelativeGap = 1e-5 }, TestContext.Current.CancellationToken);

    public static Series PerInterval(params double[] values) => values is [var constant] ? constant : (Series)values;

    public static Car Car(double kw, double kwh, double dueHours, string id = "car") =>
        new() { Id = id, Nodes = OnCable, MaxKw = kw, NeededKwh = kwh, CapacityKwh = 100, DeadlineHours = dueHours };

    public static Appliance Appliance(double kw, double kwh, double dueHours) =>
        new() { Id = "appliance", Nodes = OnCable, MaxKw = kw, NeededKwh = kwh, DeadlineHours = dueHours };

    public static WaterHeater Tank(double kw, double kwh, double dueHours) => new()
    {
        Id = "tank",
        Nodes = OnCable,
        MaxKw = kw,
        NeededKwh = kwh,
        CapacityKwh = 10,
        LossKw = 0,
        DeadlineHours = dueHours,
    };

    public static Thermostat Room(double kw, double neededKwh, double capacityKwh, double lossKw) =>
        new() { Id = "room", Nodes = OnCable, MaxKw = kw, NeededKwh = neededKwh, CapacityKwh = capacityKwh, LossKw = lossKw };

    /// <summary>Of 10 kWh.</summary>
    public static Battery Battery(double kw, double neededKwh) =>
        new() { Id = "battery", Nodes = OnCable, MaxKw = kw, DischargeKw = kw, NeededKwh = neededKwh, CapacityKwh = 10 };

    public static Pv Panels(params double[] kw) => new() { Id = "panels", Nodes = OnCable, PeakKw = 1, Factor = PerInterval(kw) };

    public static void AssertPowers(double[] expectedKw, DevicePlan device) =>
        Assert.Equal(expectedKw, device.PowerKw, (expected, actual) => Math.Abs(expected - actual) < 0.02);
}
