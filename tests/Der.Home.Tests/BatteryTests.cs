using Der.Protocol;

namespace Der.Home.Tests;

public sealed class BatteryTests
{
    [Theory]
    [InlineData(2, 0, -2)]
    [InlineData(1, 3.5, 2.5)]
    public async Task Left_alone_it_covers_demand_and_stores_surplus(double otherKw, double sunKw, double batteryKw)
    {
        var home = new TestHome { OtherKw = otherKw };
        var battery = home.AddBattery(storedKwh: 5);
        home.AddPanels(sunKw);

        await home.RunAsync(minutes: 1);

        Assert.Equal((batteryKw, 0), (battery.Kw, home.GridKw));
    }

    [Fact]
    [Trait("Pitfall", "S6")]
    public async Task Serving_its_home_never_means_emptying_into_the_car()
    {
        var home = new TestHome { OtherKw = 0.5 };
        var (battery, car) = (home.AddBattery(storedKwh: 6), home.AddCar(neededKwh: 11, dueInHours: 1, maxKw: 11));

        await home.RunAsync(minutes: 60);

        Assert.Equal(0, car.NeededKwh, tolerance: 1e-6);
        Assert.Equal(5.5, battery.StoredKwh, tolerance: 0.01); // only the house's 0.5 kW
    }

    [Fact]
    [Trait("Pitfall", "S6")]
    public async Task Holding_neither_discharges_nor_charges_it_and_ends_on_time()
    {
        var home = new TestHome();
        var battery = home.AddBattery(storedKwh: 6);
        home.AddCar(neededKwh: 11, dueInHours: 12, maxKw: 11);
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [0, 11, 0]), ("battery", [0, 0, null]));
        home.OtherKw = 2;

        await home.RunAsync(minutes: 119.8, () => Assert.Equal(6, battery.StoredKwh));
        await home.StepAsync();

        Assert.Equal(-2, battery.Kw, tolerance: 1e-9);
    }

    [Theory]
    [Trait("Pitfall", "S1")]
    [InlineData(0.9)]
    [InlineData(1.2)]
    public async Task It_never_moves_further_out_of_its_band_and_reports_its_true_charge(double storedKwh)
    {
        var home = new TestHome { OtherKw = 3 };
        var battery = home.AddBattery(storedKwh);
        await home.PlanAsync(intervalHours: 1, importKw: 0, ("battery", [-3]));

        await home.RunAsync(minutes: 50);

        Assert.Equal(10 - storedKwh, home.Reports[0].Devices.OfType<BatteryReport>().Single().NeededKwh, tolerance: 1e-9);
        Assert.Equal(Math.Min(storedKwh, 1), battery.StoredKwh, tolerance: 1e-3);
    }

    [Fact]
    [Trait("Pitfall", "S5")]
    public async Task With_export_forbidden_it_fills_before_any_pv_is_thrown_away()
    {
        var home = new TestHome();
        var (battery, panels) = (home.AddBattery(storedKwh: 1), home.AddPanels(sunKw: 3));
        home.Limit(FlowDirection.Export, 0);

        await home.RunAsync(minutes: 170);
        Assert.Equal((-3, 3), (panels.Kw, battery.Kw));

        await home.RunAsync(minutes: 70);
        Assert.Equal(10, battery.StoredKwh, tolerance: 0.01);
        Assert.Equal(0, home.GridKw, tolerance: 0.01);
    }

    [Fact]
    public async Task Planned_charging_gives_way_to_the_envelope()
    {
        var home = new TestHome { OtherKw = 3 };
        var battery = home.AddBattery(storedKwh: 5);
        await home.PlanAsync(intervalHours: 1, importKw: 4, ("battery", [3]));

        await home.RunAsync(minutes: 1);

        Assert.Equal((1, Reason.Envelope), (battery.Kw, home.ReasonOf("battery")));
    }
}
