using static Der.Scheduling.Tests.Rules.Street;

namespace Der.Scheduling.Tests.Rules;

public class StoreTests
{
    [Theory]
    [BothSolvers]
    public void A_room_is_warmed_ahead_of_a_cut(SolverKind solver)
    {
        var plan = For(3, Room(3, neededKwh: 2, capacityKwh: 2, lossKw: 1)).LimitedTo(3, 0, 0).Solve(solver);

        AssertPowers([3, 0, 0], plan.Devices[0]);
        Assert.Equal(0, plan.ShortfallKwh, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_heater_is_not_asked_for_half_power_in_the_first_interval(SolverKind solver)
    {
        var plan = For(2, Room(3, neededKwh: 2, capacityKwh: 2, lossKw: 1)).LimitedTo(1).Solve(solver);

        AssertPowers([0, 1], plan.Devices[0]);
        Assert.Equal(1, plan.ShortfallKwh, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void No_limit_takes_the_heat_that_holds_a_rooms_floor(SolverKind solver)
    {
        var room = Room(3, neededKwh: 3, capacityKwh: 2, lossKw: 1) with { FloorKwh = 4 };

        var plan = For(3, room).LimitedTo(0).Solve(solver);

        Assert.Equal(2, plan.Devices[0].PowerKw.Sum(), 0.02);
        Assert.Equal(2, plan.Breaches.Sum(breach => breach.Amount), 0.02);
        Assert.Equal(1, plan.Devices[0].OutOfBandKwh);
    }

    [Theory]
    [BothSolvers]
    public void A_cold_room_is_brought_back_before_a_car_gains_time_value(SolverKind solver)
    {
        var room = Room(3, neededKwh: 6, capacityKwh: 2, lossKw: 1) with { FloorKwh = 8 };

        var plan = For(6, room, Car(3, 3, dueHours: 6) with { LatestStartHours = 0 }).LimitedTo(3).Solve(solver);

        Assert.Equal(6, plan.Devices[0].PowerKw.Take(2).Sum(), 0.02);
        Assert.Equal(0, plan.Devices[1].ShortfallKwh, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void Devices_stay_on_for_their_minimum_time(SolverKind solver)
    {
        var car = Car(7, 7, dueHours: 6) with { MinKw = 1.4, StayOnHours = 2 };
        var tank = Tank(2, 4, dueHours: 6) with { StayOnHours = 1 };

        var plan = For(6, car, tank).Solve(solver);

        Assert.Equal([1.4, 1.4], plan.Devices[0].PowerKw.Take(2).Select(kw => Math.Round(kw, 2)));
        Assert.Equal(2, plan.Devices[1].PowerKw[0], 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_heater_stays_off_for_its_minimum_time_even_if_the_room_falls_short(SolverKind solver)
    {
        var plan = For(3, Room(3, neededKwh: 2, capacityKwh: 2, lossKw: 1) with { StayOffHours = 2 }).Solve(solver);

        Assert.Equal(0, plan.Devices[0].PowerKw.Take(2).Sum(), 0.001);
        Assert.Equal(2, plan.ShortfallKwh, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_battery_relieves_the_grid_and_ends_no_emptier_than_it_began(SolverKind solver)
    {
        var plan = For(2, Battery(3, neededKwh: 5)).WithBaseLoad(7, 3).LimitedTo(5).Solve(solver);

        AssertPowers([-2, 2], plan.Devices[0]);
        Assert.Equal(-2, plan.Objective, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_batterys_losses_are_charged_back(SolverKind solver)
    {
        var battery = Battery(5, neededKwh: 0) with { ChargeEfficiency = 0.8, DischargeEfficiency = 0.5 };

        var plan = For(2, battery).WithBaseLoad(6, 0).LimitedTo(5).Solve(solver);

        AssertPowers([-1, 1 / 0.5 / 0.8], plan.Devices[0]);
    }

    [Theory]
    [BothSolvers]
    public void A_full_battery_does_not_burn_surplus_by_charging_and_discharging_at_once(SolverKind solver)
    {
        var battery = Battery(5, neededKwh: 0) with { ChargeEfficiency = 0.8, DischargeEfficiency = 0.8 };

        var plan = For(2, battery, Panels(2)).WithCable(cable => cable with { ExportLimitKw = 0 }).Solve(solver);

        AssertPowers([0, 0], plan.Devices[0]);
        Assert.Equal(4, plan.CurtailedKwh, 0.02);
    }

    [Theory]
    [BothSolvers]
    public void A_battery_keeps_its_reserve_even_if_a_limit_is_broken(SolverKind solver)
    {
        var plan = For(2, Battery(5, neededKwh: 6) with { ReserveKwh = 3 }).WithBaseLoad(8, 0).LimitedTo(5).Solve(solver);

        Assert.Equal(-1, plan.Devices[0].PowerKw[0], 0.01);
        Assert.Equal(2, Assert.Single(plan.Breaches).Amount, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_battery_serves_its_home_unless_the_grid_needs_it(SolverKind solver)
    {
        var battery = Battery(3, neededKwh: 5) with { PreferredKw = PerInterval(2, -1, -1), DepartureCostPerKwh = 300 };
        var scenario = For(3, battery).WithBaseLoad(-2, 1, 4);

        AssertPowers([2, -1, -1], scenario.Solve(solver).Devices[0]);
        Assert.Equal(-2, scenario.LimitedTo(2).Solve(solver).Devices[0].PowerKw[2], 0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_battery_trades_on_prices_only_when_the_spread_pays_for_its_wear(SolverKind solver)
    {
        var scenario = For(2, Battery(3, neededKwh: 5)).PricedAt(0.1, 0.4);

        AssertPowers([3, -3], (scenario with { WearPerKwh = 0.2 }).Solve(solver).Devices[0]);
        Assert.True((scenario with { WearPerKwh = 0.35 }).Solve(solver).Devices[0].PowerKw[1] > -0.01);
    }

    [Theory]
    [BothSolvers]
    public void A_job_moves_into_the_sun_before_PV_is_curtailed(SolverKind solver)
    {
        var scenario = For(6, Car(3, 3, dueHours: 6), Panels(5, 0, 0, 0, 0, 0));

        var plan = scenario.WithCable(cable => cable with { ExportLimitKw = 1 }).Solve(solver);

        AssertPowers([3, 0, 0, 0, 0, 0], plan.Devices[0]);
        Assert.Equal(1, plan.CurtailedKwh, 0.01);
    }

    [Theory]
    [BothSolvers]
    public void PV_that_cannot_be_curtailed_breaks_the_limit_and_says_so(SolverKind solver)
    {
        var plan = For(1, Panels(5) with { Curtailable = false }).WithCable(cable => cable with { ExportLimitKw = 1 })
            .Solve(solver);

        Assert.Equal(4, Assert.Single(plan.Breaches).Amount, 0.01);
    }
}
