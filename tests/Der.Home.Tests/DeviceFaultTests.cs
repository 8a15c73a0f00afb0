using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class DeviceFaultTests
{
    [Theory]
    [Trait("Pitfall", "F5")]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_setpoint_that_wanders_by_20_w_is_written_once(bool isBattery)
    {
        var (home, random) = (new TestHome { OtherKw = 3 }, new Random(1));
        IdealDevice inverter = isBattery
            ? home.Add(new BatterySettings { Id = "it", CapacityKwh = 100, ChargeKw = 5, DischargeKw = 5 }, new IdealBattery(10))
            : home.Add(new PvSettings { Id = "it", PeakKw = 6, DeadbandKw = 0.1 }, new IdealPanels(5));
        home.Limit(FlowDirection.Export, 0);

        await home.RunAsync(minutes: 120, () => home.OtherKw = 2.99 + (0.02 * random.NextDouble()));

        Assert.Equal((1, 1), (inverter.Writes, home.Agent.Memory.Writes?.ByDevice["it"]));
    }

    [Fact]
    [Trait("Pitfall", "F5")]
    public async Task Writes_are_counted_across_a_restart_and_afresh_from_local_midnight()
    {
        var home = new TestHome { Now = TestHome.Evening.AddHours(5.9) };
        home.AddCar(neededKwh: 60, dueInHours: 3);
        await home.RunAsync(minutes: 1);
        home.Restart();
        await home.RunAsync(minutes: 1);
        Assert.Equal(2, home.Agent.Memory.Writes?.ByDevice["car"]);

        await home.RunAsync(minutes: 10);

        Assert.Equal(0, home.Agent.Memory.Writes?.ByDevice["car"]);
    }

    [Theory]
    [Trait("Pitfall", "F6")]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_load_that_ignores_its_command_counts_as_uncontrollable_and_the_next_is_shed(bool isRelay)
    {
        var home = new TestHome { Configure = settings => settings with { ShedOrder = [isRelay ? "tank" : "car", "room"] } };
        var room = home.AddRoom(deficitK: 2);
        IdealDevice deaf = isRelay ? home.AddTank(deficitK: 30) : home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 3);
        await home.RunAsync(minutes: 11);
        (deaf.IsDeaf, var writesBefore) = (true, deaf.Writes);

        home.Limit(FlowDirection.Import, 3.5);
        await home.RunAsync(minutes: 1);
        Assert.Equal((3, 0), (deaf.Kw, room.Kw));
        Assert.Contains(home.Reports[^1].Alarms, alarm => alarm.Kind == AlarmKinds.NotObeying);

        await home.RunAsync(minutes: 60, () => Assert.Equal(3, home.GridKw));
        Assert.InRange(deaf.Writes - writesBefore, 3, 9);
        var curtailed = Assert.Single(home.Reports[^1].Curtailed);
        Assert.Equal(("room", CurtailmentCause.DsoLimit, 2.5), (curtailed.Device, curtailed.Cause, curtailed.PowerKw));
    }

    [Theory]
    [Trait("Pitfall", "L4")]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_lost_release_is_noticed_by_reading_back_or_by_the_cold_and_is_repeated(bool readsBack)
    {
        var home = new TestHome();
        var settings = new ThermostatSettings { Id = "pump", LowC = 20, HighC = 22, MinOffTime = TimeSpan.Zero };
        var pump = home.Add(settings, new IdealHeater(2.5, 1) { DeficitK = 2, ReadsBack = readsBack });
        await home.RunAsync(minutes: 1);
        home.Limit(FlowDirection.Import, 2, end: home.Now.AddMinutes(5));
        await home.RunAsync(minutes: 4.9);

        pump.IsDeaf = true;
        await home.RunAsync(minutes: 0.4);
        pump.IsDeaf = false;
        Assert.Equal(SwitchState.Off, pump.State);
        await home.RunAsync(minutes: readsBack ? 1 : 65);

        Assert.Equal((SwitchState.Automatic, 2.5), (pump.State, pump.Kw));
    }

    [Fact]
    [Trait("Pitfall", "L4")]
    public async Task A_charger_that_still_shows_its_limit_is_told_again()
    {
        var home = new TestHome();
        var car = home.Add(new CarSettings { Id = "car", MaxKw = 7 }, new IdealCar(7) { NeededKwh = 200, ReadsBack = true });
        home.Limit(FlowDirection.Import, 2, end: home.Now.AddMinutes(5));
        await home.RunAsync(minutes: 4);

        car.IsDeaf = true;
        await home.RunAsync(minutes: 3);
        car.IsDeaf = false;
        await home.RunAsync(minutes: 3);

        Assert.Equal(7, car.Kw);
        Assert.Empty(home.LastStep.Alarms);
    }

    [Theory]
    [Trait("Pitfall", "M1")]
    [InlineData(false, 1.38, 10)]
    [InlineData(true, 0, 10)]
    [InlineData(false, 1.38, 3600)]
    public async Task A_silent_meter_drops_a_car_to_its_fallback_until_it_is_heard_again(bool pauses, double kw, int averaging)
    {
        var home = new TestHome { OtherKw = -7.68 };
        var settings = new CarSettings { Id = "car", MaxKw = 3.68, PausesWhenBlind = pauses };
        var car = home.Add(settings, new IdealCar(3.68) { NeededKwh = 90 });
        home.Send(home.ImportLimit(5, averaging));
        await home.RunAsync(minutes: 5.1);

        home.IsMeterSilent = true;
        await home.StepAsync();
        Assert.Equal(kw, car.Kw);
        Assert.Equal(AlarmKinds.MeterSilent, Assert.Single(home.Reports[^1].Alarms).Kind);

        await home.RunAsync(minutes: 20);
        Assert.Equal(kw, home.Reported<CarReport>().PowerKw);
        home.IsMeterSilent = false;
        await home.RunAsync(minutes: 2);
        Assert.Equal(3.68, car.Kw);
        Assert.Equal(TestHome.Evening, Assert.Single(home.Readings).Start);
        Assert.Empty(home.Reports[^1].Alarms);
    }

    [Fact]
    [Trait("Pitfall", "M1")]
    public async Task A_meter_that_dies_during_the_cooking_does_not_keep_the_heating_off()
    {
        var home = new TestHome { OtherKw = 0.5, Configure = settings => settings with { Fuse = new FuseSettings(16, 3) } };
        var room = home.AddRoom(deficitK: 0);
        await home.RunAsync(minutes: 100);
        home.OtherKw = 10.5;
        await home.RunAsync(minutes: 25);

        (home.IsMeterSilent, home.OtherKw) = (true, 0.5);
        await home.RunAsync(minutes: 20);

        Assert.Equal(2.5, room.Kw);
    }

    [Fact]
    [Trait("Pitfall", "M2")]
    public async Task A_steady_zero_is_no_alarm_and_one_failed_poll_switches_nothing()
    {
        var home = new TestHome();
        var (panels, car) = (home.AddPanels(sunKw: 0), home.AddCar(neededKwh: 60, dueInHours: 3));
        home.Limit(FlowDirection.Import, 0, covers: LimitScope.Controllable);
        await home.RunAsync(minutes: 60, () => Assert.Empty(home.LastStep.Alarms));
        panels.SunKw = 3;
        await home.RunAsync(minutes: 2);
        var registeredAt = home.Agent.Memory.Jobs["car"].RegisteredAt;

        (panels.FailsToRead, car.FailsToRead) = (true, true);
        await home.StepAsync();
        Assert.Equal(3, car.Kw);
        (panels.FailsToRead, car.FailsToRead) = (false, false);

        await home.RunAsync(minutes: 1, () => Assert.Equal(3, car.Kw));
        Assert.Equal(registeredAt, home.Agent.Memory.Jobs["car"].RegisteredAt);
    }
}
