using Der.Grid;
using Der.Grid.Flow;
using Der.Grid.Model;
using Der.Protocol;
using Der.Simulator.Devices;
using Der.Simulator.Households;
using Der.Simulator.Judging;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Tests;

public class NeighbourhoodTests
{
    private const int Day = 1440;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly DateTimeOffset Noon = Outdoors.Climate.Of(Season.Winter).FirstNoon;

    [Fact]
    public void The_default_winter_has_its_stated_daily_energies()
    {
        const int Seeds = 4, Days = 7;
        var kwh = new double[Enum.GetValues<DeviceKind>().Length];
        for (var seed = 0; seed < Seeds; seed++)
        {
            var world = Build(Feeders.Village, seed: seed);
            var devices = world.Homes.SelectMany(home => home.Devices).ToArray();
            for (var minute = 0; minute < Days * Day; minute++)
            {
                world.Advance(Minute);
                Array.ForEach(devices, device => kwh[(int)device.Kind] += device.Kw / 60 / world.Homes.Count / Days / Seeds);
            }

            Assert.All(devices, device => Assert.Equal(0, device.MissedDeadlines));
        }

        Assert.Equal(12.5, kwh[(int)DeviceKind.Car], tolerance: 0.5);
        Assert.Equal(25, kwh[(int)DeviceKind.HeatPump], tolerance: 1);
        Assert.Equal(8, kwh[(int)DeviceKind.Tank], tolerance: 0.4);
        Assert.Equal(1.1, kwh[(int)DeviceKind.Dishwasher], tolerance: 0.1);
    }

    [Fact]
    public void Shares_are_exact_and_batteries_go_to_homes_with_PV()
    {
        var homes = Build(Feeders.Village, new Scenario { AgentShare = 0.3 }).Homes;

        Assert.Equal(8, homes.Count(home => home.HasAgent));
        Assert.Equal(26, homes.Count(home => Has(home, DeviceKind.Car)));
        Assert.Equal(9, homes.Count(home => Has(home, DeviceKind.Pv)));
        Assert.Equal(5, homes.Count(home => Has(home, DeviceKind.Battery) && Has(home, DeviceKind.Pv)));

        static bool Has(Household home, DeviceKind kind) => home.Devices.Any(device => device.Kind == kind);
    }

    [Fact]
    public void The_seed_alone_decides_what_a_household_does()
    {
        var usual = BaseLoadOf(Build(Feeders.Lane), days: 1);

        Assert.Equal(usual, BaseLoadOf(Build(Feeders.Lane, new Scenario { Cars = new(Share: 0), AgentShare = 0 }), days: 1));
        Assert.NotEqual(usual, BaseLoadOf(Build(Feeders.Lane, seed: 2), days: 1));
    }

    [Fact]
    public void A_load_with_a_shape_keeps_its_energy_but_differs_from_day_to_day()
    {
        var load = Feeders.Village.Loads[0];
        var modelKw = Enumerable.Range(0, Day).Average(minute => load.PowerAt(minute * Minute).Kw);

        var kw = BaseLoadOf(Build(Feeders.Village), days: 7);

        Assert.InRange(kw.Average() / modelKw, 0.9, 1.1);
        Assert.NotEqual(kw[..Day], kw[Day..(2 * Day)]);
    }

    [Fact]
    public void A_load_with_no_shape_gets_a_household_of_about_9_kWh_a_day()
    {
        var meanKw = Enumerable.Range(0, 20).Average(seed => BaseLoadOf(Build(Feeders.Lane, seed: seed), days: 2).Average());

        Assert.Equal(9, meanKw * 24, tolerance: 1);
    }

    [Fact]
    public void A_three_phase_home_has_its_car_on_one_phase()
    {
        var scenario = new Scenario { HeatPumps = new(0), Tanks = new(0), DishwasherShare = 0, Pv = new(0), Batteries = new(0) };
        var world = Build(Feeders.Lane, scenario);
        var (farm, powers) = (world.Homes[2], new ConnectionPowers(1, Feeders.Lane.Connections.Count));
        var car = Assert.Single(farm.Devices);
        while (car.Kw == 0)
        {
            world.Advance(Minute);
        }

        world.WriteLoad(powers, 0);

        foreach (var connection in Feeders.Lane.Loads[2].Connections)
        {
            var carKw = Feeders.Lane.Connections[connection].Phase == $"{car.Settings.Phase}" ? 7.4 : 0;
            Assert.Equal((farm.BaseKw / 3) + carKw, powers.Kw(0)[connection], 9);
        }

        Assert.Equal(world.Homes.Sum(home => home.Kw), powers.Kw(0).ToArray().Sum(), 9);
    }

    [Theory]
    [InlineData("european-lv/Master.dss")]
    [InlineData("csiro-lv-r/Master.dss")]
    [InlineData("ieee13/13Bus/IEEE13Nodeckt.dss")]
    public void On_real_feeders_the_source_supplies_the_homes_and_the_losses(string master)
    {
        var feeder = FeederFile.Read(Checkout.Shared($"data/feeders/{master}"));
        var world = Build(feeder);
        var monitor = new GridMonitor(feeder, world.WriteLoad);

        // In the afternoon, since the uncontrolled evening collapses csiro-lv-r
        world.Advance(TimeSpan.FromHours(3));
        var homesKw = 0.0;
        while (monitor.Window is null)
        {
            world.Advance(Minute);
            monitor.Record(world.Now - Minute);
            homesKw += world.Homes.Sum(home => home.Kw) / GridWindow.Minutes;
        }

        Assert.Equal(feeder.Loads.Count, world.Homes.DistinctBy(home => home.Id).Count());
        Assert.False(monitor.Window.HasCollapsed);
        Assert.Equal(homesKw, monitor.Window.Kw - monitor.Window.LossesKw, tolerance: 0.001 * homesKw);
    }

    [Fact]
    public void A_load_whose_name_cannot_be_a_topic_still_becomes_a_home() =>
        Assert.Equal(["first", "second", "home-3"], Build(Feeders.Lane).Homes.Select(home => home.Id));

    [Fact]
    public void The_forecast_is_valid_and_useful_but_not_exact()
    {
        var weather = Build(Feeders.Lane).Weather;
        var forecast = weather.Forecast(Noon);

        var errorsK = forecast.Points.Select(point => Math.Abs((point.TemperatureC ?? 0) - weather.At(point.At).OutdoorC));

        Assert.True(MessageCodec.TryDecode<WeatherForecast>(MessageCodec.Encode(forecast), out _, out var refusal), refusal);
        Assert.InRange(errorsK.Average(), 0.3, 2);
        Assert.Equal(0, weather.At(Noon.AddHours(6)).IrradianceWPerM2);
        Assert.InRange(weather.At(Noon).IrradianceWPerM2, 30, 300);
    }

    private static Neighbourhood Build(Feeder feeder, Scenario? scenario = null, int seed = 1) =>
        new(feeder, scenario ?? new Scenario(), seed, Noon);

    private static double[] BaseLoadOf(Neighbourhood world, int days)
    {
        var kw = new double[days * Day];
        for (var minute = 0; minute < kw.Length; minute++)
        {
            world.Advance(Minute);
            kw[minute] = world.Homes[0].BaseKw;
        }

        return kw;
    }
}
