using Der.Scheduling.Scenarios;
using static Der.Scheduling.Tests.Rules.Street;

namespace Der.Scheduling.Tests.Rules;

public class JobTests
{
    [Theory]
    [BothSolvers]
    public void A_job_gathers_around_its_latest_start(SolverKind solver)
    {
        var plan = For(6, Car(kw: 2, kwh: 4, dueHours: 5)).Solve(solver);

        AssertPowers([0, 0, 2, 2, 0, 0], plan.Devices[0]);
        Assert.Equal(4 * 4.375, plan.Objective, 0.01); // 3u - u²/2 at 2.5 h and at 3.5 h
    }

    [Theory]
    [BothSolvers]
    public void A_job_keeps_its_best_time_when_it_is_planned_again_later(SolverKind solver)
    {
        var anHourLater = Car(kw: 2, kwh: 4, dueHours: 4) with { WaitedHours = 1, LatestStartHours = 2 };

        var plan = For(5, anHourLater).Solve(solver);

        AssertPowers([0, 2, 2, 0, 0], plan.Devices[0]);
        Assert.Equal(4 * 4.375, plan.Objective, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void Under_congestion_the_urgent_job_goes_first(SolverKind solver)
    {
        var plan = For(4, Car(2, 4, dueHours: 2, "urgent"), Car(2, 4, dueHours: 4, "patient")).LimitedTo(2).Solve(solver);

        AssertPowers([2, 2, 0, 0], plan.Devices[0]);
        AssertPowers([0, 0, 2, 2], plan.Devices[1]);
    }

    [Theory]
    [BothSolvers]
    public void A_car_charges_fast_only_when_it_must(SolverKind solver)
    {
        Car[] cars = [Car(2, 4, dueHours: 2, "easy") with { FastKw = 6 }, Car(2, 12, dueHours: 2, "late") with { FastKw = 6 }];

        var plan = For(2, cars).Solve(solver);

        AssertPowers([2, 2], plan.Devices[0]);
        AssertPowers([6, 6], plan.Devices[1]);
    }

    [Theory]
    [BothSolvers]
    public void A_car_is_not_asked_for_less_than_its_minimum_in_the_first_interval(SolverKind solver)
    {
        var plan = For(2, Car(7, 10, dueHours: 2) with { MinKw = 1.4 }).LimitedTo(1).Solve(solver);

        AssertPowers([0, 1], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_job_takes_nothing_before_it_is_available(SolverKind solver)
    {
        var plan = For(6, Car(2, 4, dueHours: 5) with { AvailableHours = 2.75 }).Solve(solver);

        AssertPowers([0, 0, 0.5, 2, 1.5, 0], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_job_finishes_its_margin_before_the_deadline(SolverKind solver)
    {
        var plan = For(6, Car(2, 4, dueHours: 5) with { MarginHours = 2 }).Solve(solver);

        AssertPowers([0, 2, 2, 0, 0, 0], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void The_margin_is_used_before_anything_falls_short(SolverKind solver)
    {
        var plan = For(4, Car(2, 4, dueHours: 4) with { MarginHours = 2 }).LimitedTo(1).Solve(solver);

        AssertPowers([1, 1, 1, 1], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void An_overdue_job_finishes_as_early_as_it_can(SolverKind solver)
    {
        var plan = For(4, Car(2, 3, dueHours: -1), Appliance(1, 2, dueHours: 0), Tank(3, 3, dueHours: -2)).Solve(solver);

        AssertPowers([2, 1, 0, 0], plan.Devices[0]);
        AssertPowers([1, 1, 0, 0], plan.Devices[1]);
        AssertPowers([3, 0, 0, 0], plan.Devices[2]);
        Assert.Equal(0, plan.ShortfallKwh);
    }

    [Theory]
    [BothSolvers]
    public void Beyond_the_horizon_only_what_cannot_be_delivered_later_is_shortfall(SolverKind solver)
    {
        var plan = For(2, Car(2, 10, dueHours: 5), Tank(2, 8, dueHours: 5), Appliance(2, 4, dueHours: 5)).LimitedTo(0)
            .Solve(solver);

        Assert.Equal([4, 2, 0], plan.Devices.Select(device => Math.Round(device.ShortfallKwh, 2)));
    }

    [Theory]
    [BothSolvers]
    public void An_override_runs_at_once_but_within_the_limits(SolverKind solver)
    {
        var plan = For(6, Car(4, 7, dueHours: 6) with { Override = true }).LimitedTo(3).Solve(solver);

        AssertPowers([3, 3, 1, 0, 0, 0], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void An_appliance_runs_unbroken_or_not_at_all(SolverKind solver)
    {
        var scenario = For(4, Appliance(2, 4, dueHours: 4));

        AssertPowers([2, 2, 0, 0], scenario.LimitedTo(2, 2, 1, 2).Solve(solver).Devices[0]);
        Assert.Equal(4, scenario.LimitedTo(2, 1, 2, 1).Solve(solver).ShortfallKwh);
    }

    [Theory]
    [BothSolvers]
    public void An_appliance_starts_where_its_profile_fits(SolverKind solver)
    {
        var washer = Appliance(2, 2.5, dueHours: 5) with { Profile = [new(Hours: 1, Kw: 2), new(Hours: 1, Kw: 0.5)] };

        var plan = For(5, washer).LimitedTo(1, 2, 0.5, 1, 1).Solve(solver);

        AssertPowers([0, 2, 0.5, 0, 0], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_hygiene_cycle_heats_the_tank_past_full_by_its_deadline(SolverKind solver)
    {
        var plan = For(4, Tank(2, 2, dueHours: 3) with { HygieneKwh = 2 }).Solve(solver);

        Assert.Equal(4, plan.Devices[0].PowerKw.Take(3).Sum(), 0.01);
        Assert.Equal(0, plan.ShortfallKwh);
    }

    [Theory]
    [BothSolvers]
    public void A_price_moves_a_job_only_when_it_outweighs_time_value(SolverKind solver)
    {
        // The first hour is worth 4.375 - 1.375 = 3 less per kWh than the best, and is 1 cheaper.
        var scenario = For(4, Car(2, 2, dueHours: 4) with { MarginHours = 1 }).PricedAt(0, 1, 1, 1);

        AssertPowers([0, 0, 2, 0], (scenario with { PriceWeight = 2.5 }).Solve(solver).Devices[0]);
        AssertPowers([2, 0, 0, 0], (scenario with { PriceWeight = 3.5 }).Solve(solver).Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_marginal_value_is_what_one_more_kWh_would_gain(SolverKind solver)
    {
        var car = Car(2, 5, dueHours: 8) with { LatestStartHours = 4.2 };
        var scenario = For(8, car).LimitedTo(1.5);

        var plan = scenario.Solve(solver);
        var larger = (scenario with { Devices = [car with { NeededKwh = 5.5 }] }).Solve(solver);

        // 1.5 kW in each of the three best hours, and the rest at 2.5 h, where 4.2u - u²/2 is 7.375.
        Assert.Equal(7.375, plan.Devices[0].MarginalValue!.Value, 0.02);
        Assert.Equal(7.375, (larger.Objective - plan.Objective) / 0.5, 0.02);
    }

    [Theory]
    [BothSolvers]
    public void Long_notice_has_a_higher_marginal_value_and_only_jobs_have_one(SolverKind solver)
    {
        var plan = For(12, Appliance(1, 1, dueHours: 11), Car(2, 1, dueHours: 2), Battery(3, 5)).Solve(solver);

        Assert.Equal(49.875, plan.Devices[0].MarginalValue!.Value, 0.02); // 10u - u²/2 at 9.5 h
        Assert.Equal(1.125, plan.Devices[1].MarginalValue!.Value, 0.02); // 1.5u - u²/2 at 1.5 h
        Assert.Null(plan.Devices[2].MarginalValue);
    }
}
