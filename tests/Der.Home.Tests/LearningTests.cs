using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class LearningTests
{
    [Theory]
    [InlineData(2, 24)]
    [InlineData(1, 0)]
    public async Task An_appliance_reports_the_powers_of_its_last_run_for_a_job_of_the_same_size(double nextKwh, int steps)
    {
        var home = new TestHome();
        var dishes = home.AddDishwasher();
        await home.PlanAsync(intervalHours: 3, importKw: null, ("dishes", [1]));
        await home.RunAsync(minutes: 130);

        dishes.NeededKwh = nextKwh;
        await home.StepAsync();

        var profile = home.Reported<ApplianceReport>().Profile;
        Assert.Equal(steps, profile.Count);
        Assert.All(profile, step => Assert.Equal(1, step.PowerKw));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task One_cycle_gives_power_loss_and_the_energy_that_the_band_stores(bool cools)
    {
        var home = new TestHome();
        home.Add(new ThermostatSettings { Id = "room", LowC = 20, HighC = 22, Cools = cools }, new IdealHeater(2.5, 1, cools));

        // Off for 2 h and on for 1 h 20 min, drawing 3.33 kWh. Then off for another hour.
        await home.RunAsync(minutes: 261);

        var room = home.Reported<ThermostatReport>();
        Assert.Equal(2.5, room.MaxKw, tolerance: 0.01);
        Assert.Equal(1, room.LossKw, tolerance: 0.01);
        Assert.Equal(2, room.CapacityKwh, tolerance: 0.01); // the loss times the time off, not the 3.33 kWh drawn
        Assert.Equal(1, room.NeededKwh, tolerance: 0.02);
    }

    [Fact]
    public async Task A_heater_still_being_learned_runs_by_itself_and_is_reported_as_unplanned_load()
    {
        var home = new TestHome();
        var settings = new ThermostatSettings { Id = "room", LowC = 20, HighC = 22 };
        var heater = home.Add(settings, new IdealHeater(2.5, 1) { DeficitK = 2 });

        await home.RunAsync(minutes: 60);

        Assert.Equal(Devices.SwitchState.Automatic, heater.State);
        Assert.Empty(home.Reports[^1].Devices);
        Assert.Equal(2.5, home.Reports[^1].UnplannedKw, tolerance: 0.01);
    }

    [Fact]
    public async Task The_loss_follows_a_door_that_is_left_open()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 0);
        await home.RunAsync(minutes: 12 * 60);

        room.LossKw = 1.8;
        await home.RunAsync(minutes: 6 * 60);

        Assert.Equal(1.8, home.Reported<ThermostatReport>().LossKw, tolerance: 0.1);
    }

    [Fact]
    public async Task Hot_water_drawn_raises_the_loss_but_does_not_distort_the_capacity()
    {
        var home = new TestHome();
        var tank = home.Add(new WaterHeaterSettings { Id = "tank", LowC = 20, HighC = 22 }, new IdealHeater(3, 0.1));

        for (var shower = 0; shower < 12; shower++)
        {
            tank.DeficitK += 2.4;
            await home.RunAsync(minutes: 10);
            tank.DeficitK += 0.6;
            await home.RunAsync(minutes: (6 * 60) - 10);
        }

        var reported = home.Reported<WaterHeaterReport>();
        Assert.Equal(2, reported.CapacityKwh, tolerance: 0.05);
        Assert.Equal(0.6, reported.LossKw, tolerance: 0.08); // 3 kWh every 6 h, and 0.1 kW standing
    }

    [Fact]
    public async Task A_cold_room_reports_its_true_deficit()
    {
        var home = new TestHome();
        home.AddRoom(deficitK: 3);

        await home.StepAsync();

        Assert.Equal(3, home.Reported<ThermostatReport>().NeededKwh);
        Assert.Equal(2, home.Reported<ThermostatReport>().CapacityKwh);
    }
}
