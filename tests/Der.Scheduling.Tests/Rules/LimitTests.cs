using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;
using static Der.Scheduling.Tests.Rules.Street;

namespace Der.Scheduling.Tests.Rules;

public class LimitTests
{
    [Theory]
    [BothSolvers]
    public void A_voltage_limit_holds_a_car_back(SolverKind solver)
    {
        var scenario = For(2, Car(7, 14, dueHours: 2))
            .WithCable(cable => cable with { DropPuPerKw = 0.02, VoltageOffsetPu = PerInterval(0, -0.04) });

        AssertPowers([5, 3], scenario.Solve(solver).Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_regulator_shields_the_voltage_behind_it_but_passes_the_load_on(SolverKind solver)
    {
        LinearNode[] nodes =
        [
            new() { Id = "source", VoltagePu = 1 },
            new() { Id = "line", Parent = 0, DropPuPerKw = 0.01 },
            new() { Id = "regulator", Parent = 1, VoltagePu = 1 },
            new() { Id = "end", Parent = 2, DropPuPerKw = 0.008 },
        ];
        var scenario = For(1, Car(20, 20, dueHours: 1) with { Nodes = [3] }) with { Network = new(0.9, 1.1, nodes) };

        AssertPowers([10], scenario.Solve(solver).Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_three_phase_car_is_held_by_its_fullest_phase(SolverKind solver)
    {
        var network = ThreePhases(
            phase => new LinearNode { Id = $"L{phase}", ImportLimitKw = 4, BaseLoadKw = phase == 2 ? 2 : 0 });
        var scenario = For(1, Car(11, 11, dueHours: 1) with { Nodes = [1, 2, 3] }) with { Network = network };

        AssertPowers([6], scenario.Solve(solver).Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void Load_on_one_phase_is_held_back_where_it_lifts_another_too_high(SolverKind solver)
    {
        var network = ThreePhases(phase =>
            new LinearNode { Id = $"L{phase}", DropPuPerKw = 0.01, Coupling = phase == 2 ? [new(Node: 1, -0.025)] : [] });
        var scenario = For(1, Car(7, 7, dueHours: 1)) with { Network = network };

        AssertPowers([4], scenario.Solve(solver).Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void Import_and_export_have_limits_of_their_own_in_each_interval(SolverKind solver)
    {
        var scenario = For(3, Car(9, 9, dueHours: 1), Panels(0, 5, 5))
            .WithCable(cable => cable with { ImportLimitKw = 6, ExportLimitKw = PerInterval(0, 1, 4) });

        var plan = scenario.Solve(solver);

        AssertPowers([6, 0, 0], plan.Devices[0]);
        AssertPowers([0, -1, -4], plan.Devices[1]);
    }

    [Theory]
    [BothSolvers]
    public void A_homes_limit_covers_its_base_load_and_its_own_devices_only(SolverKind solver)
    {
        var home = new Home { Id = "home", BaseLoadKw = PerInterval(1, 3), ImportLimitKw = 5 };
        var scenario = For(2, Car(7, 14, dueHours: 2) with { Home = 0 }, Car(7, 14, dueHours: 2, "neighbour")) with
        {
            Homes = [home],
        };

        var plan = scenario.Solve(solver);

        AssertPowers([4, 2], plan.Devices[0]);
        AssertPowers([7, 7], plan.Devices[1]);
    }

    [Theory]
    [BothSolvers]
    public void A_limit_that_the_base_load_breaks_is_reported_and_gets_no_more_load(SolverKind solver)
    {
        var plan = For(2, Car(2, 4, dueHours: 2)).WithBaseLoad(1, 7).LimitedTo(5).Solve(solver);

        AssertPowers([2, 0], plan.Devices[0]);
        var breach = Assert.Single(plan.Breaches);
        Assert.Equal(
            new Breach(LimitKind.Import, "cable", Interval: 1, Amount: 2), breach with { Amount = Math.Round(breach.Amount, 2) });
    }

    [Theory]
    [BothSolvers]
    public void Shortfall_is_shared_evenly_although_time_value_would_favour_one_home(SolverKind solver)
    {
        var plan = TwoHomesShortOf4Kwh(pastShortfallKwh: 0).Solve(solver);

        Assert.All(plan.Devices, device => Assert.Equal(2, device.ShortfallKwh, 0.1));
    }

    [Theory]
    [BothSolvers]
    public void A_home_that_went_short_lately_is_spared(SolverKind solver)
    {
        var plan = TwoHomesShortOf4Kwh(pastShortfallKwh: 2).Solve(solver);

        Assert.Equal(1, plan.Devices[0].ShortfallKwh, 0.1);
        Assert.Equal(3, plan.Devices[1].ShortfallKwh, 0.1);
    }

    [Theory]
    [BothSolvers]
    public void A_scenario_without_devices_gets_an_empty_plan_with_its_breaches(SolverKind solver)
    {
        var plan = For(1).WithBaseLoad(7).LimitedTo(5).Solve(solver);

        Assert.Empty(plan.Devices);
        Assert.Equal(2, Assert.Single(plan.Breaches).Amount, 0.01);
    }

    private static Scenario TwoHomesShortOf4Kwh(double pastShortfallKwh)
    {
        var favoured = Car(4, 8, dueHours: 3, "favoured") with { Home = 1, WaitedHours = 5 };
        return For(3, Car(4, 8, dueHours: 3) with { Home = 0 }, favoured).LimitedTo(4) with
        {
            Homes = [new() { Id = "first", PastShortfallKwh = pastShortfallKwh }, new() { Id = "second" }],
        };
    }

    private static LinearNetwork ThreePhases(Func<int, LinearNode> node)
    {
        var phases = Enumerable.Range(1, 3).Select(phase => node(phase) with { Parent = 0 });
        return new(0.9, 1.1, [new() { Id = "source", VoltagePu = 1 }, .. phases]);
    }
}
