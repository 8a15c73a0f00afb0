using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;
using Der.Simulator.Devices;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Tests;

public class DeviceTests
{
    private const int Day = 1440;

    private static readonly Dice Luck = new(1);
    private static readonly CancellationToken Token = CancellationToken.None;

    private DateTimeOffset now = Outdoors.Climate.Of(Season.Winter).FirstNoon;

    [Fact]
    public void A_car_left_alone_charges_at_full_power_and_tapers()
    {
        var car = NewCar();

        var charging = Run(car, Day).Where(kw => kw > 0).ToArray();

        Assert.Equal(7.4, charging[0], 9);
        Assert.Equal(charging.OrderDescending(), charging);
        Assert.InRange(charging[^2], 1.2, 1.5);
        Assert.InRange(charging.Sum() / 60, 10, 10.1);
        Assert.Equal(0, car.MissedDeadlines);
    }

    [Fact]
    public async Task Charging_at_6_A_takes_more_from_the_grid()
    {
        var car = NewCar();
        await car.LimitToAsync(Power.FromKilowatts(1.38), Token);

        // The overhead of 0.1 kW: 10 kWh x (7.3 / 7.4) / (1.28 / 1.38)
        Assert.Equal(10.64, Run(car, Day).Sum() / 60, tolerance: 0.02);
    }

    [Fact]
    public async Task A_car_held_below_6_A_takes_nothing_and_leaves_short()
    {
        var car = NewCar();
        await car.LimitToAsync(Power.FromKilowatts(1.3), Token);

        Assert.Equal(0, Run(car, Day).Sum());
        Assert.Equal(1, car.MissedDeadlines);
        Assert.Equal(10, car.ShortfallKwh, 9);
    }

    [Fact]
    public void A_heat_pump_left_alone_cycles_across_its_band()
    {
        var pump = NewHeatPump();

        var temperatures = Enumerable.Range(0, Day).Select(_ => Run(pump, 1)).Select(_ => pump.State ?? 0).ToArray();

        Assert.InRange(temperatures.Min(), 19.8, 20);
        Assert.InRange(temperatures.Max(), 21, 21.3);
    }

    [Fact]
    public void A_heat_pump_takes_more_than_its_share_in_frost()
    {
        var mildKwh = Run(NewHeatPump(), 5 * Day, outdoorC: 7).Sum() / 60;
        var frostKwh = Run(NewHeatPump(), 5 * Day, outdoorC: -6.5).Sum() / 60;

        // The house loses twice as much heat, and each kWh of it costs 31 % more.
        Assert.InRange(frostKwh / mildKwh, 2.62, 3.3);
    }

    [Fact]
    public async Task A_blocked_house_cools_fast_at_first_and_then_with_its_walls()
    {
        var pump = NewHeatPump();
        await pump.SwitchAsync(SwitchState.Off, Token);
        var falls = new List<double>();
        for (var hour = 0; hour < 8; hour++)
        {
            var beforeK = pump.BelowBandK;
            Assert.Equal(0, Run(pump, 60).Sum());
            falls.Add(pump.BelowBandK - beforeK);
        }

        Assert.InRange(falls[0], 0.6, 2);
        Assert.InRange(falls[^1], 0.1, falls[0] / 2);
    }

    [Fact]
    public async Task A_boosted_tank_is_still_stopped_by_its_thermostat()
    {
        var tank = NewTank();
        await tank.SwitchAsync(SwitchState.On, Token);

        var hottestC = Enumerable.Range(0, Day).Select(_ => Run(tank, 1)).Max(_ => tank.State ?? 0);

        Assert.InRange(hottestC, 65, 65.3);
    }

    [Fact]
    public async Task Taps_run_cold_only_when_the_tank_is_kept_off()
    {
        var tank = NewTank();
        Run(tank, 3 * Day);
        Assert.Equal(0, tank.MissedDeadlines);

        await tank.SwitchAsync(SwitchState.Off, Token);
        Run(tank, 2 * Day);

        Assert.InRange(tank.MissedDeadlines, 3, 12);
        Assert.InRange(tank.ShortfallKwh, 0.5, 12);
    }

    [Fact]
    public void A_dishwasher_runs_its_programme_once_a_night()
    {
        var washer = NewDishwasher();

        var running = Run(washer, Day).Where(kw => kw > 0).ToArray();

        Assert.Equal(100, running.Length);
        Assert.Equal(2, running.Max(), 9);
        Assert.Equal(Dishwasher.MeanKw, running.Average(), 9);
        Assert.Null(washer.Job);
    }

    [Fact]
    public async Task A_dishwasher_that_is_never_started_misses_each_morning()
    {
        var washer = NewDishwasher();
        await washer.SwitchAsync(SwitchState.Off, Token);

        Run(washer, 2 * Day);

        Assert.Equal(2, washer.MissedDeadlines);
    }

    [Fact]
    public void A_battery_stores_a_surplus_and_gives_less_back()
    {
        var settings = new BatterySettings { Id = "battery", CapacityKwh = 10, ChargeKw = 3, DischargeKw = 3 };
        var battery = new Battery(settings, Luck);
        Run(battery, Day, otherKw: 1);

        var charging = Run(battery, Day, otherKw: -5);
        var discharging = Run(battery, Day, otherKw: 1);

        Assert.Equal(3, charging.Max());
        Assert.Equal(-1, discharging.Min());
        Assert.InRange(-discharging.Sum() / charging.Sum(), 0.92 * 0.92, 0.96 * 0.96);
        Assert.Equal(0.1, battery.StateOfCharge);
    }

    [Fact]
    public async Task Curtailed_panels_know_what_they_lose()
    {
        var panels = new SolarPanels(new PvSettings { Id = "pv", PeakKw = 4 }, Luck);
        var freeKw = Run(panels, 1, roofWPerM2: 800)[0];

        await panels.LimitToAsync(Power.FromKilowatts(1), Token);

        Assert.InRange(freeKw, -3.2, -2.4);
        Assert.Equal(-1, Run(panels, 1, roofWPerM2: 800)[0], 9);
        Assert.Equal(-freeKw - 1, panels.CurtailedKw, 9);
    }

    private static Car NewCar() =>
        new(new CarSettings { Id = "car", MaxKw = 7.4 }, new CarMix(MinKwhPerNight: 10, MaxKwhPerNight: 10), Luck);

    private static HeatPump NewHeatPump() => new(new ThermostatSettings { Id = "pump", LowC = 20, HighC = 21 }, new(), Luck);

    private static Tank NewTank() => new(new WaterHeaterSettings { Id = "tank", LowC = 55, HighC = 65 }, new(), Luck);

    private static Dishwasher NewDishwasher() => new(new ApplianceSettings { Id = "washer", MaxKw = Dishwasher.MeanKw }, Luck);

    /// <returns>The power in each minute.</returns>
    private double[] Run(SimulatedDevice device, int minutes, double outdoorC = 2, double roofWPerM2 = 0, double otherKw = 0)
    {
        var kw = new double[minutes];
        for (var minute = 0; minute < minutes; minute++)
        {
            var tick = new Tick(now, TimeSpan.FromMinutes(1), new Conditions(outdoorC, roofWPerM2, roofWPerM2));
            device.Step(tick, otherKw);
            (kw[minute], now) = (device.Kw, tick.End);
        }

        return kw;
    }
}
