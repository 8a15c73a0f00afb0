using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;
using static Der.Scheduling.Tests.Rules.Street;

namespace Der.Scheduling.Tests.Rules;

public class CauseTests
{
    [Theory]
    [BothSolvers]
    public void A_device_that_gets_its_way_has_no_causes(SolverKind solver) =>
        Assert.Empty(For(6, Car(2, 4, dueHours: 5)).LimitedTo(2).Solve(solver).Devices[0].Causes);

    [Theory]
    [BothSolvers]
    public void Shortfall_is_split_into_what_is_out_of_reach_and_what_a_limit_takes(SolverKind solver) =>
        AssertCauses(For(2, Car(4, 10, dueHours: 2)).LimitedTo(9, 1), solver, "Unreachable 2", "Shortfall 3 Import cable 1");

    [Theory]
    [BothSolvers]
    public void A_job_pushed_from_its_best_time_is_delayed_or_advanced_by_the_limit_then(SolverKind solver)
    {
        var scenario = For(6, Car(2, 2, dueHours: 6) with { LatestStartHours = 2.5 });

        AssertCauses(scenario.LimitedTo(0, 0, 0.5, 9, 9, 9), solver, "Delay 1.5 Import cable 2");
        AssertCauses(scenario.LimitedTo(9, 9, 0.5, 0, 0, 0), solver, "Advance 1.5 Import cable 2");
    }

    [Theory]
    [BothSolvers]
    public void A_job_drawn_into_the_sun_and_the_PV_curtailed_both_name_the_export_limit(SolverKind solver)
    {
        var scenario = For(6, Car(3, 3, dueHours: 6), Panels(5, 0, 0, 0, 0, 0))
            .WithCable(cable => cable with { ExportLimitKw = 1 });

        AssertCauses(scenario, solver, "Advance 3 Export cable 0", "Curtailment 1 Export cable 0");
    }

    [Theory]
    [BothSolvers]
    public void An_appliance_names_the_limit_that_leaves_too_little_room_for_it(SolverKind solver) =>
        AssertCauses(For(1, Appliance(2, 2, dueHours: 1)).LimitedTo(1.5), solver, "Shortfall 2 Import cable 0");

    [Theory]
    [BothSolvers]
    public void A_homes_own_limit_is_named_where_it_is_the_tighter(SolverKind solver) => AssertCauses(
        For(1, Car(7, 7, dueHours: 1)).LimitedTo(6).In(new Home { Id = "home", ImportLimitKw = 4 }),
        solver,
        "Shortfall 3 HomeImport home 0");

    [Theory]
    [BothSolvers]
    public void A_voltage_is_named_although_it_lies_on_another_branch_or_phase(SolverKind solver)
    {
        LinearNode[] nodes =
        [
            new() { Id = "source", VoltagePu = 1 },
            new() { Id = "trunk", Parent = 0, DropPuPerKw = 0.01 },
            new() { Id = "far", Parent = 1, DropPuPerKw = 0.02, BaseLoadKw = PerInterval(2, 0) },
            new() { Id = "other", Parent = 0, Coupling = [new(Node: 1, -0.01)], VoltageOffsetPu = PerInterval(0, 0.07) },
        ];
        var scenario = For(2, Car(7, 7, dueHours: 1), Car(7, 7, dueHours: 2, "late") with { AvailableHours = 1 });

        AssertCauses(
            scenario with { Network = new(0.9, 1.1, nodes) },
            solver,
            "Shortfall 3 MinVoltage far 0",
            "Shortfall 4 MaxVoltage other 1");
    }

    private static void AssertCauses(Scenario scenario, SolverKind solver, params string[] expected) =>
        Assert.Equal(expected, scenario.Solve(solver).Devices.SelectMany(device => device.Causes).Select(Describe));

    private static string Describe(Cause cause) =>
        $"{cause.Effect} {cause.EnergyKwh:0.#} {cause.Limit} {cause.Place} {cause.Interval}".TrimEnd();
}
