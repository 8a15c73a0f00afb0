using Der.Home.Control;
using Der.Home.Limits;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class SheddingTests
{
    [Theory]
    [InlineData("tank", "room")]
    [InlineData("room", "tank")]
    public async Task Loads_are_throttled_first_and_then_stopped_in_the_households_order(string first, string second)
    {
        var home = new TestHome { Configure = settings => settings with { ShedOrder = [first, second] } };
        var heaters = new Dictionary<string, IdealHeater> { ["room"] = home.AddRoom(2), ["tank"] = home.AddTank(9) };
        var car = home.AddCar(neededKwh: 60, dueInHours: 3);
        await home.RunAsync(minutes: 11);

        home.Limit(FlowDirection.Import, 7);
        await home.StepAsync();
        Assert.Equal((1.5, 7), (car.Kw, home.GridKw));

        home.Limit(FlowDirection.Import, 4.5);
        await home.StepAsync();
        Assert.Equal((false, true, true), (heaters[first].Kw > 0, heaters[second].Kw > 0, car.Kw > 0));
    }

    [Fact]
    public async Task A_heater_with_no_room_is_held_before_its_thermostat_starts_it()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 1.7);
        home.Limit(FlowDirection.Import, 2);

        await home.RunAsync(minutes: 40);

        Assert.Equal(0, room.Starts);
    }

    [Fact]
    public async Task A_heater_that_never_starts_does_not_keep_its_room_from_the_car()
    {
        var home = new TestHome();
        var (tank, car) = (home.AddTank(deficitK: 1.9), home.AddCar(neededKwh: 60, dueInHours: 3));
        (tank.LossKw, home.Now) = (0, home.Now.AddHours(1));
        home.Limit(FlowDirection.Import, 5);

        await home.RunAsync(minutes: 11);

        Assert.Equal(5, car.Kw);
    }

    [Fact]
    public async Task Shed_loads_come_back_one_at_a_time()
    {
        var home = new TestHome();
        IdealDevice[] loads = [home.AddRoom(deficitK: 2), home.AddTank(deficitK: 9), home.AddCar(neededKwh: 60, dueInHours: 3)];
        await home.RunAsync(minutes: 1);
        home.Limit(FlowDirection.Import, 0, end: home.Now.AddMinutes(15));
        await home.RunAsync(minutes: 15);

        var running = new List<int>();
        await home.RunAsync(minutes: 7 / 6.0, () => running.Add(loads.Count(load => load.Kw > 0)));

        Assert.Equal([1, 1, 1, 2, 2, 2, 3], running);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(3600)]
    public async Task The_battery_is_used_before_anything_is_shed(int averagingSeconds)
    {
        var home = new TestHome { OtherKw = 1 };
        var (battery, car) = (home.AddBattery(storedKwh: 4.5), home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 5));
        home.Send(home.ImportLimit(3.5, averagingSeconds));

        Assert.InRange(await home.MeanKwAsync(minutes: 60, () => Assert.Equal(5, car.Kw)), 3.4, 3.501);
        Assert.InRange(await home.MeanKwAsync(minutes: 60), 3.2, 3.501);
        Assert.Equal(1, battery.StoredKwh, tolerance: 0.01);
    }

    [Fact]
    public async Task A_subscription_does_not_empty_the_battery_into_a_car_that_has_time()
    {
        var home = new TestHome();
        var battery = home.AddBattery(storedKwh: 6);
        home.AddCar(neededKwh: 40, dueInHours: 10);
        home.Subscribe(3);

        Assert.InRange(await home.MeanKwAsync(minutes: 60), 2.9, 3.01);
        Assert.Equal(6, battery.StoredKwh, tolerance: 0.05);
    }

    [Theory]
    [InlineData("subscription", 7.4)]
    [InlineData("priced limit", 7.4)]
    [InlineData("limit", 3)]
    [InlineData("fuse", 3)]
    public async Task An_override_outranks_cost_but_not_the_dso_or_the_fuse_and_runs_out(string cap, double carKw)
    {
        var home = new TestHome { FuseKw = cap == "fuse" ? 3 : null };
        var car = home.AddCar(neededKwh: 20, dueInHours: 21);
        home.Send(cap.EndsWith("limit", StringComparison.Ordinal) ? [home.ImportLimit(3) with { Priced = cap != "limit" }] : []);
        if (cap == "subscription")
        {
            home.Subscribe(3);
        }

        Assert.True(home.Agent.Override("car", OverrideMode.Run, TimeSpan.FromMinutes(10)));
        await home.RunAsync(minutes: 5, () => Assert.Equal(carKw, car.Kw));
        Assert.True(home.Reported<CarReport>().Override);
        home.Restart();
        await home.RunAsync(minutes: 5, () => Assert.Equal(carKw, car.Kw));

        await home.RunAsync(minutes: 1);
        Assert.Equal(1.38, car.Kw);
    }

    [Fact]
    public async Task A_paused_room_is_still_kept_at_its_minimum_temperature()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 1);
        home.Agent.Override("room", OverrideMode.Pause, TimeSpan.FromHours(8));

        await home.RunAsync(minutes: 150, () => Assert.Equal(0, room.Kw));
        await home.RunAsync(minutes: 180, () => Assert.InRange(room.DeficitK, 3, 4));
    }

    [Fact]
    public async Task The_contactor_warns_first_opens_briefly_and_closes_by_itself()
    {
        var home = new TestHome { OtherKw = 6, Configure = settings => settings with { Contactor = new ContactorSettings() } };
        home.Limit(FlowDirection.Import, 3);
        var minutesIn = new List<ContactorState>();

        await home.RunAsync(minutes: 16, () => minutesIn.AddRange(home.Now.Second == 30 ? [home.LastStep.Contactor] : []));

        Assert.Equal("CCCWWWWWWWWWWOOC", string.Concat(minutesIn.Select(state => state.ToString()[0])));
        Assert.Contains(home.Reports.SelectMany(report => report.Alarms), alarm => alarm.Kind == AlarmKinds.Disconnected);

        await home.RunAsync(minutes: 13);
        Assert.True(home.IsDisconnected);
        await home.Agent.ReleaseAsync(TestContext.Current.CancellationToken);
        Assert.False(home.IsDisconnected);
    }

    [Theory]
    [InlineData("has none configured")]
    [InlineData("is protected by its household")]
    [InlineData("is protected by the DSO")]
    [InlineData("has a priced limit")]
    [InlineData("has no clock")]
    [InlineData("heeds the warning")]
    public async Task A_home_is_never_disconnected_if_it(string reason)
    {
        var home = new TestHome
        {
            OtherKw = 6,
            IsClockTrusted = reason != "has no clock",
            Configure = settings => settings with
            {
                Contactor = reason == "has none configured" ? null : new ContactorSettings(),
                IsProtected = reason == "is protected by its household",
            },
        };
        var limit = home.ImportLimit(3, 3600) with { Priced = reason == "has a priced limit" };
        home.Send(document => document with { Limits = [limit], Protected = reason == "is protected by the DSO" });

        await home.RunAsync(minutes: 60, () =>
        {
            Assert.False(home.IsDisconnected);
            home.OtherKw = home.LastStep.Contactor == ContactorState.Warning && reason == "heeds the warning" ? 2 : home.OtherKw;
        });
    }
}
