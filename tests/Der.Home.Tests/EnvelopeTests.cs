using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class EnvelopeTests
{
    [Fact]
    public async Task Other_load_above_the_forecast_throttles_the_car_at_once_and_leaves_the_heating_on()
    {
        var (home, car, room) = await ChargingAndHeatingAsync();

        home.OtherKw = 3.5;
        await home.StepAsync();
        Assert.Equal((4, 2.5, 10), (car.Kw, room.Kw, home.GridKw));
        Assert.Equal(Reason.Envelope, home.ReasonOf("car"));

        home.OtherKw = 0.5;
        await home.RunAsync(minutes: 1);
        Assert.Equal(7, car.Kw);
    }

    [Fact]
    public async Task A_short_spike_stops_nothing_but_a_lasting_one_does()
    {
        var (home, car, room) = await ChargingAndHeatingAsync();

        home.OtherKw = 9;
        await home.RunAsync(minutes: 2);
        Assert.Equal((1.38, 2.5), (car.Kw, room.Kw));

        await home.RunAsync(minutes: 20);
        Assert.InRange(home.GridKw, 9, 10);
    }

    [Fact]
    [Trait("Pitfall", "F4")]
    public async Task The_fuse_does_not_wait_for_a_minimum_on_time_but_the_minimum_off_time_still_applies()
    {
        var home = new TestHome { FuseKw = 10 };
        var room = home.AddRoom(deficitK: 1);
        await home.PlanAsync(intervalHours: 1, importKw: null, ("room", [2.5]));
        await home.RunAsync(minutes: 1);

        home.OtherKw = 9;
        await home.StepAsync();
        Assert.Equal((0, Reason.Fuse), (room.Kw, home.ReasonOf("room")));

        home.OtherKw = 0;
        await home.RunAsync(minutes: 9);
        Assert.Equal(0, room.Kw);
        await home.RunAsync(minutes: 2);
        Assert.Equal(2.5, room.Kw);
    }

    [Theory]
    [Trait("Pitfall", "L2")]
    [InlineData(LimitScope.Controllable, 4.2)]
    [InlineData(LimitScope.Connection, 0)] // 1.2 kW is left, which is less than 6 A
    public async Task A_limit_covers_what_it_says_and_lasts_across_a_restart(LimitScope covers, double carKw)
    {
        var home = new TestHome { OtherKw = 3 };
        var car = home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 11);
        home.Limit(FlowDirection.Import, 4.2, end: home.Now.AddHours(1), covers);

        await home.RunAsync(minutes: 30, () => Assert.Equal(carKw, car.Kw, tolerance: 1e-9));
        home.Restart();
        await home.RunAsync(minutes: 30, () => Assert.Equal(carKw, car.Kw, tolerance: 1e-9));

        await home.RunAsync(minutes: 1);
        Assert.Equal(11, car.Kw, tolerance: 1e-9);
    }

    [Fact]
    public async Task Under_a_limit_the_heat_that_holds_the_minimum_temperature_is_served_first()
    {
        var home = new TestHome();
        var (car, room) = (home.AddCar(neededKwh: 60, dueInHours: 3), home.AddRoom(deficitK: 4));
        home.Limit(FlowDirection.Import, 3);

        await home.RunAsync(minutes: 5);

        Assert.Equal((0, 2.5), (car.Kw, room.Kw));
    }

    [Fact]
    public async Task A_car_behind_a_fuse_drops_to_its_minimum_while_the_meter_is_silent()
    {
        var home = new TestHome { FuseKw = 10 };
        var car = home.AddCar(neededKwh: 60, dueInHours: 3);
        await home.RunAsync(minutes: 1);

        home.IsMeterSilent = true;
        await home.StepAsync();

        Assert.Equal((1.38, Reason.MeterSilent), (car.Kw, home.ReasonOf("car")));
    }

    [Fact]
    public async Task Pv_is_held_to_the_export_envelope_and_not_switched_off()
    {
        var home = new TestHome { OtherKw = 1 };
        var panels = home.AddPanels(sunKw: 5);
        var plan = await home.PlanAsync(intervalHours: 1, importKw: null, ("pv", [null]));
        home.Agent.Receive(plan with
        {
            Version = plan.Version with { Epoch = 2 },
            Intervals = [plan.Intervals[0] with { ExportLimitKw = 2 }],
        });

        await home.RunAsync(minutes: 11);

        Assert.Equal((-3, -2), (panels.Kw, home.GridKw));
        Assert.Null(home.Reports[^1].Readings[^1].PvKwh);
    }

    [Theory]
    [InlineData(0, 2.5)]
    [InlineData(1.5, 0)]
    public async Task A_room_that_leaves_its_band_is_heated_unless_the_plan_foresaw_that(double shortfallKwh, double roomKw)
    {
        var home = new TestHome { OtherKw = 0.5 };
        var room = home.AddRoom(deficitK: 1.8);
        home.Amend(await home.PlanAsync(intervalHours: 1, importKw: 1, ("room", [0])), shortfallKwh);

        await home.RunAsync(minutes: 25);

        Assert.Equal(roomKw, room.Kw);
    }

    [Theory]
    [InlineData(10, 3)]
    [InlineData(9, 0)]
    public async Task A_tank_finishes_its_run_only_in_room_that_the_car_does_not_need(double importKw, double tankKw)
    {
        var home = new TestHome();
        var (car, tank) = (home.AddCar(neededKwh: 30, dueInHours: 12), home.AddTank(deficitK: 1.9));
        await home.PlanAsync(intervalHours: 0.25, importKw: 10, ("car", [7]), ("tank", [3]));
        await home.RunAsync(minutes: 15);

        await home.PlanAsync(intervalHours: 0.25, importKw, ("car", [7]), ("tank", [0]));
        await home.RunAsync(minutes: 5);

        Assert.Equal((7, tankKw), (car.Kw, tank.Kw));
    }

    [Fact]
    public async Task A_dishwasher_above_its_mean_power_throttles_the_car_but_does_not_stop_it()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 30, dueInHours: 12);
        home.Add(new ApplianceSettings { Id = "dishes", MaxKw = 0.7 }, new IdealAppliance(2) { NeededKwh = 2 });
        await home.PlanAsync(intervalHours: 1, importKw: 2.7, ("car", [2]), ("dishes", [0.7]));

        await home.RunAsync(minutes: 30);

        Assert.Equal((1.38, 1), (car.Kw, car.Starts));
    }

    private static async Task<(TestHome Home, IdealCar Car, IdealHeater Room)> ChargingAndHeatingAsync()
    {
        var home = new TestHome { OtherKw = 0.5 };
        var (car, room) = (home.AddCar(neededKwh: 30, dueInHours: 12), home.AddRoom(deficitK: 1.9));
        await home.PlanAsync(intervalHours: 1, importKw: 10, ("car", [7]), ("room", [2.5]));
        await home.RunAsync(minutes: 15);
        return (home, car, room);
    }
}
