using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;
using static Der.Scheduling.Tests.Rules.Street;

namespace Der.Scheduling.Tests.Rules;

public class PitfallTests
{
    private static Battery From15To90Percent(double neededKwh) =>
        Battery(3, neededKwh) with { ReserveKwh = 1.5, HeadroomKwh = 1 };

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S1")]
    public void A_battery_below_its_band_goes_no_lower_for_the_grid_and_then_returns(SolverKind solver)
    {
        var plan = For(3, From15To90Percent(neededKwh: 8.6)).WithBaseLoad(6, 0, 0).LimitedTo(5).Solve(solver);

        var battery = plan.Devices[0];
        Assert.Equal(0.1, battery.OutOfBandKwh, 1e-6);
        Assert.Equal(0, battery.PowerKw[0], 0.001);
        Assert.True(battery.PowerKw[1] >= 0.099);
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S1")]
    public void A_battery_above_its_band_goes_no_higher_for_the_sun_and_then_returns(SolverKind solver)
    {
        var scenario = For(3, From15To90Percent(neededKwh: 0), Panels(4, 0, 0)).WithBaseLoad(0, 2, 2);

        var plan = scenario.WithCable(cable => cable with { ExportLimitKw = 0 }).Solve(solver);

        Assert.Equal(1, plan.Devices[0].OutOfBandKwh, 1e-6);
        AssertPowers([0, -1, 0], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S2")]
    public void A_car_that_cannot_reach_its_target_charges_throughout_and_the_others_get_their_plans(SolverKind solver)
    {
        var others = Enumerable.Range(1, 99).Select(home => Car(7, 10, dueHours: 8, $"car {home}"));

        var plan = For(8, [Car(11, kwh: 60 * (0.80 - 0.35), dueHours: 2), .. others]).LimitedTo(150).Solve(solver);

        AssertPowers([11, 11, 0, 0, 0, 0, 0, 0], plan.Devices[0]);
        Assert.Equal(5, plan.ShortfallKwh, 0.01);
        Assert.Equal(Effect.Unreachable, Assert.Single(plan.Devices[0].Causes).Effect);
        Assert.All(plan.Devices.Skip(1), device => Assert.Equal(10, device.PowerKw.Sum(), 0.01));
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S3")]
    public void A_running_appliance_finishes_as_fixed_load_whatever_the_price(SolverKind solver)
    {
        var dishwasher = Appliance(2, kwh: 3, dueHours: 5) with { Running = true };
        var car = Car(3, 6, dueHours: 2);

        var plan = For(5, dishwasher, car).PricedAt(90, 90, 90, 0, 0).LimitedTo(3).Solve(solver);

        AssertPowers([2, 1, 0, 0, 0], plan.Devices[0]);
        AssertPowers([1, 2, 0, 0, 0], plan.Devices[1]);
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S4")]
    public void A_start_stays_put_among_near_ties_and_moves_for_a_real_gain(SolverKind solver)
    {
        // Starting after 2 h and after 3 h have the same time value. A move departs by 2 kWh, so it must gain 0.02.
        var appliance = Appliance(1, 1, dueHours: 4) with { PreferredKw = PerInterval(0, 0, 1, 0), DepartureCostPerKwh = 0.01 };

        Assert.All([0.001, -0.001, 0.015], noise => AssertPowers([0, 0, 1, 0], PlanWith(laterIsCheaperBy: noise)));
        AssertPowers([0, 0, 0, 1], PlanWith(laterIsCheaperBy: 0.025));

        DevicePlan PlanWith(double laterIsCheaperBy) =>
            For(4, appliance).PricedAt(1, 1, 1, 1 - laterIsCheaperBy).Solve(solver).Devices[0];
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S4")]
    public void Equal_scenarios_get_equal_plans(SolverKind solver)
    {
        var cars = Enumerable.Range(0, 12).Select(home => Car(7, 10, dueHours: 8, $"car {home}"));
        var scenario = For(8, [.. cars, Battery(3, 5), Room(3, 1, 2, 1), Appliance(2, 4, dueHours: 8)]).LimitedTo(20);

        Assert.Equal(Powers(scenario.Solve(solver)), Powers(scenario.Solve(solver)));

        static double[] Powers(Plan plan) => [.. plan.Devices.SelectMany(device => device.PowerKw)];
    }

    [Theory]
    [BothSolvers]
    [Trait("Pitfall", "S5")]
    public void A_battery_fills_before_any_PV_is_thrown_away(SolverKind solver)
    {
        var scenario = For(4, Battery(5, neededKwh: 9), Panels(4, 4, 4, 0)).WithBaseLoad(0, 0, 0, 3);

        var plan = scenario.WithCable(cable => cable with { ExportLimitKw = 0 }).Solve(solver);

        Assert.Equal(9, plan.Devices[0].PowerKw.Take(3).Sum(), 0.01);
        Assert.Equal(3, plan.CurtailedKwh, 0.01);
        Assert.Equal(0, plan.Objective, 0.01);
    }
}
