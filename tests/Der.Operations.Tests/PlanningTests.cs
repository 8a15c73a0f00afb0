using Der.Grid.Linear;
using Der.Operations.Planning;
using Der.Protocol;

namespace Der.Operations.Tests;

public sealed class PlanningTests
{
    // 90 % of 60 A at 230 V. The model's load on phase 1 is three homes of 1 kW and a third of the three-phase one.
    private const double PhaseRoomKw = 12.45 - 3.33;

    private readonly TestZone street = new();

    [Fact]
    public void Cars_on_one_phase_take_turns_and_all_finish_in_time()
    {
        string[] homes = ["a1", "a2", "a3"];
        Array.ForEach(homes, home => street.Report(home, street.Car(neededKwh: 20, dueInHours: 12)));

        var plan = street.Plan();

        Assert.Empty(plan.Breaches);
        Assert.All(homes, home => Assert.Equal(20, plan.EnergyKwh(home, "car"), tolerance: 0.05));
        Assert.All(plan.PlannedKw.Zip(plan.ForecastKw), kw => Assert.InRange(kw.First - kw.Second, 0, PhaseRoomKw + 0.05));
    }

    [Fact]
    public void A_car_is_planned_to_finish_early_enough_for_its_last_slow_kilowatt_hours()
    {
        street.Report("a1", street.Car(neededKwh: 7.4, dueInHours: 2));

        var plan = street.Plan();

        Assert.Equal(7.4, plan.EnergyKwh("a1", "car"), tolerance: 0.02);
        Assert.All(plan.PowerKw("a1", "car").Skip(plan.IntervalAt(street.Now.AddMinutes(75))), kw => Assert.Equal(0, kw));
    }

    [Fact]
    public void A_car_that_is_charging_is_not_paused_for_a_small_gain_in_time_value()
    {
        street.Report("b1", street.Car(neededKwh: 4, dueInHours: 5) with { PowerKw = 1.38 });

        var plan = street.Plan();

        Assert.Equal(1.38, plan.PowerKw("b1", "car")[0]);
        Assert.Equal(4, plan.EnergyKwh("b1", "car"), tolerance: 0.02);
    }

    [Fact]
    public void Neighbours_dishwashers_with_one_deadline_start_at_different_times()
    {
        string[] homes = ["a1", "a2", "a3", "b1", "big"];
        Array.ForEach(homes, home => street.Report(home, street.Dishwasher(dueInHours: 6)));

        var plan = street.Plan();

        Assert.InRange(homes.Select(home => plan.FirstStart(home, "dishes")).Distinct().Count(), 3, 5);
    }

    [Fact]
    public void A_margin_does_not_use_up_a_narrow_voltage_band()
    {
        var narrow = TestZone.Settings with { Limits = new GridLimits(MinVoltagePu: 0.99, MaxVoltagePu: 1.1) };

        var limits = Margins.PlanningLimits(narrow, TestZone.Feeder);

        Assert.Equal(0.9925, limits.MinVoltagePu, tolerance: 1e-4);
        Assert.Equal(1.08, limits.MaxVoltagePu, tolerance: 1e-9);
    }

    [Fact]
    public void A_three_phase_home_loads_the_phase_that_its_device_names()
    {
        var car = street.Car(neededKwh: 30, dueInHours: 1, maxKw: 11);
        street.Report("big", car with { Phase = 1 }, car with { Id = "van", Phase = 3 });

        var plan = street.Plan();

        Assert.Equal(PhaseRoomKw, plan.PowerKw("big", "car")[0] ?? 0, tolerance: 0.1);
        Assert.Equal(11, plan.PowerKw("big", "van")[0]);
    }

    [Fact]
    public void The_envelope_is_wide_while_the_grid_has_room_and_closes_in_when_a_limit_binds()
    {
        street.Report("a1", street.Car(neededKwh: 30, dueInHours: 2, maxKw: 11));
        street.Report("a2");

        var plan = street.Plan();

        var neighbour = plan.HomePlans["a2"].Intervals;
        Assert.Equal(1.3, neighbour[0].ImportLimitKw ?? 0, tolerance: 0.1); // its forecast and the leeway

        // The two homes that report share the phase's room, and a stale plan offers it only once.
        Assert.InRange(neighbour[^1].ImportLimitKw ?? 0, 1.3 + (0.9 * PhaseRoomKw / 2), 1.3 + (PhaseRoomKw / 2));
    }

    [Fact]
    public void A_limit_cuts_the_intervals_and_the_room_is_heated_before_it()
    {
        var (start, end) = (street.Now.AddMinutes(100), street.Now.AddMinutes(200));
        street.Report("b1", TestZone.Room(neededKwh: 1.5));
        street.Limit("b1", FlowDirection.Import, 1, start, end);

        var plan = street.Plan();

        Assert.Subset(plan.Ends.ToHashSet(), new HashSet<DateTimeOffset> { start, end });
        var duringLimit = plan.PowerKw("b1", "room").Take(plan.IntervalAt(start)..plan.IntervalAt(end));
        Assert.All(duringLimit, kw => Assert.Equal(0, kw ?? 1, 0.01));
        Assert.Equal(0, plan.ShortfallKwh, tolerance: 0.01);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2.5, 2.5)]
    public void With_room_in_the_grid_a_heater_is_left_as_it_is(double presentKw, double plannedKw)
    {
        street.Report("b1", TestZone.Room(neededKwh: 1) with { PowerKw = presentKw });

        Assert.Equal(plannedKw, street.Plan().PowerKw("b1", "room")[0]);
    }

    [Fact]
    [Trait("Pitfall", "S6")]
    public void A_battery_is_left_to_its_home_even_when_a_car_would_gain_time_value_from_it()
    {
        street.Report("a1", street.Car(neededKwh: 30, dueInHours: 12), TestZone.Battery(storedKwh: 6));
        street.Report("a2", street.Car(neededKwh: 30, dueInHours: 12));

        Assert.All(street.Plan().PowerKw("a1", "battery"), Assert.Null);
    }

    [Fact]
    public void A_battery_is_called_on_when_energy_would_otherwise_fall_short()
    {
        street.Report("a1", street.Car(neededKwh: 11, dueInHours: 1, maxKw: 11));
        street.Report("a2", TestZone.Battery(storedKwh: 6));

        var plan = street.Plan();

        Assert.Equal(0, plan.ShortfallKwh, tolerance: 0.02);
        Assert.InRange(plan.PowerKw("a2", "battery")[0] ?? 0, -3, -1.8);
    }

    [Fact]
    [Trait("Pitfall", "S2")]
    public void A_car_that_cannot_finish_charges_flat_out_and_the_others_get_their_plans()
    {
        street.Report("b1", street.Car(neededKwh: 27, dueInHours: 2, maxKw: 11));
        street.Report("a1", street.Car(neededKwh: 10, dueInHours: 12));

        var plan = street.Plan();

        Assert.All(plan.PowerKw("b1", "car").Take(8), kw => Assert.Equal(11, kw));
        Assert.Equal(5, plan.HomePlans["b1"].Devices[0].ShortfallKwh, tolerance: 0.01);
        Assert.Equal(10, plan.EnergyKwh("a1", "car"), tolerance: 0.02);
    }

    [Fact]
    [Trait("Pitfall", "S3")]
    public void A_running_programme_is_fixed_load_and_is_not_planned_again()
    {
        street.Report("b1", street.Dishwasher(dueInHours: 12) with { Running = true, NeededKwh = 1.5 });

        var powerKw = street.Plan().PowerKw("b1", "dishes");

        Assert.Equal([1, 1, 1, 1, 1, 1], powerKw.Take(6));
        Assert.All(powerKw.Skip(6), kw => Assert.Equal(0, kw));
    }

    [Fact]
    [Trait("Pitfall", "S4")]
    public void A_published_start_stays_put_while_the_forecast_flickers()
    {
        DeviceReport[] jobs = [street.Dishwasher(dueInHours: 12), street.Car(neededKwh: 15, dueInHours: 12)];
        var starts = new HashSet<(DateTimeOffset, DateTimeOffset)>();
        for (var round = 0; round < 12; round++)
        {
            street.Zone.Recall("a1", TestZone.Reading(street.Now.AddMinutes(-5), 1 + (round % 2 * 0.1)));
            street.Report("a1", jobs);
            street.Report("a2", jobs);
            var plan = street.Plan();
            starts.Add((plan.FirstStart("a1", "dishes"), plan.FirstStart("a2", "dishes")));
            street.Now = street.Now.AddMinutes(5);
        }

        Assert.Single(starts);
    }

    [Fact]
    [Trait("Pitfall", "S4")]
    public void Equal_inputs_give_equal_plans()
    {
        var twin = new TestZone();
        foreach (var zone in new[] { street, twin })
        {
            zone.Report("a1", zone.Car(neededKwh: 30, dueInHours: 8), TestZone.Room(1), TestZone.Battery(5));
            zone.Report("a2", zone.Car(neededKwh: 30, dueInHours: 8), zone.Dishwasher(dueInHours: 8));
        }

        Assert.Equal(MessageCodec.Encode(street.Plan().HomePlans["a1"]), MessageCodec.Encode(twin.Plan().HomePlans["a1"]));
    }

    [Fact]
    public void A_breach_that_no_plan_can_cure_is_reported()
    {
        street.Recall("a1", days: 1, _ => 15);
        street.Report("a1", street.Car(neededKwh: 10, dueInHours: 12));

        var plan = street.Plan();

        Assert.Contains("cable", plan.Breaches[0]);
        Assert.Equal(0, plan.EnergyKwh("a1", "car"), tolerance: 0.01);
    }

    [Fact]
    public void Absurd_but_well_formed_devices_do_not_cost_the_neighbours_their_plans()
    {
        var (longAgo, farOff) = (street.Now.AddYears(-20), street.Now.AddYears(150));
        var hugeCar = street.Car(Bounds.MaxKwh, 1);
        street.Report(
            "b1",
            hugeCar with { RegisteredAt = longAgo, Deadline = farOff, LatestStart = longAgo, StayOffUntil = farOff },
            street.Dishwasher(1) with { NeededKwh = 0, Deadline = longAgo, RegisteredAt = farOff, AvailableAt = farOff },
            street.Dishwasher(1) with { Id = "slow", NeededKwh = Bounds.MaxKwh, MaxKw = Bounds.MinKw },
            TestZone.Room(Bounds.MaxKwh) with { LossKw = Bounds.MaxKw, PowerKw = -Bounds.MaxKw },
            TestZone.Battery(0) with { DischargeKw = 0, ReserveKwh = 10 });
        street.Report("a1", street.Car(neededKwh: 10, dueInHours: 12));

        Assert.Equal(10, street.Plan().EnergyKwh("a1", "car"), tolerance: 0.02);
    }
}
