using Der.Home.Devices;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class FollowingPlansTests
{
    [Fact]
    public async Task A_car_and_a_dishwasher_wait_for_their_intervals()
    {
        var home = new TestHome();
        var (car, dishwasher) = (home.AddCar(neededKwh: 10, dueInHours: 12), home.AddDishwasher());
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [0, 5, 5]), ("dishes", [0, 1, 1]));

        await home.RunAsync(minutes: 59);
        Assert.Equal(0, home.GridKw);

        await home.RunAsync(minutes: 5);
        Assert.Equal((5, 1), (car.Kw, dishwasher.Kw));
    }

    [Fact]
    public async Task A_relay_meets_a_later_intervals_mean_with_one_run()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 0.2);
        await home.PlanAsync(intervalHours: 1, importKw: 1.3, ("room", [0, 1, 0]));
        await home.RunAsync(minutes: 60);

        var kwh = 0.0;
        await home.RunAsync(minutes: 60, () => kwh += room.Kw / 360);

        Assert.Equal(1, kwh, tolerance: 0.02);
        Assert.Equal(1, room.Starts);
    }

    [Fact]
    public async Task A_mean_below_the_chargers_minimum_is_never_commanded()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 10, dueInHours: 12);
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [0, 0.69, 0]));

        await home.RunAsync(minutes: 170, () => Assert.True(car.LimitKw is 0 or 1.38));

        Assert.Equal(10 - 0.69, car.NeededKwh, tolerance: 0.01);
    }

    [Fact]
    public async Task A_schedule_made_for_yesterdays_job_does_not_start_todays()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 0.5, dueInHours: 12);
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [7.4]));
        await home.RunAsync(minutes: 20);

        car.NeededKwh = 10;
        await home.RunAsync(minutes: 5);

        Assert.Equal((0, Reason.AwaitingPlan), (car.Kw, home.ReasonOf("car")));
    }

    [Fact]
    public async Task Plans_that_flip_every_minute_switch_nothing_closer_than_its_minimum_times()
    {
        var home = new TestHome();
        var (car, room) = (home.AddCar(neededKwh: 30, dueInHours: 12), home.AddRoom(deficitK: 1));

        for (var minute = 0; minute < 60; minute++)
        {
            await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [minute % 2 * 7.4]), ("room", [minute % 2 * 2.5]));
            await home.RunAsync(minutes: 1);
        }

        // The car is on and off for ten minutes each. The room also finishes its first run, which takes 40.
        Assert.Equal((3, 2), (car.Starts, room.Starts));
    }

    [Fact]
    public async Task A_room_that_reaches_the_bottom_of_its_band_heats_although_the_plan_says_off()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 1.8);
        await home.PlanAsync(intervalHours: 3, importKw: 5, ("room", [0]));

        await home.RunAsync(minutes: 170, () => Assert.InRange(room.DeficitK, 0, 2.01));

        Assert.Equal(2, room.Starts);
    }

    [Fact]
    public async Task No_plan_or_envelope_takes_a_room_below_its_minimum_temperature()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 1);

        for (var quarter = 0; quarter < 32; quarter++)
        {
            home.Amend(await home.PlanAsync(intervalHours: 1, importKw: 0, ("room", [0])), shortfallKwh: 5);
            await home.RunAsync(minutes: 15, () => Assert.True(room.TemperatureC >= 18));
        }

        Assert.InRange(room.TemperatureC ?? 0, 18, 19);
    }

    [Fact]
    public async Task A_heater_whose_thermometer_falls_silent_returns_to_its_own_thermostat()
    {
        var home = new TestHome();
        var room = home.AddRoom(deficitK: 1);
        await home.PlanAsync(intervalHours: 3, importKw: null, ("room", [0]));
        await home.RunAsync(minutes: 1);

        room.IsSensorSilent = true;
        await home.StepAsync();

        Assert.Equal(SwitchState.Automatic, room.State);
        Assert.Empty(home.Reports[^1].Devices);
    }

    [Theory]
    [Trait("Pitfall", "S3")]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_running_programme_survives_a_new_plan_a_limit_and_a_restart(bool restarts)
    {
        var home = new TestHome();
        var dishwasher = home.AddDishwasher();
        await home.PlanAsync(intervalHours: 1, importKw: null, ("dishes", [1, 1, 0, 0, 0]));
        await home.RunAsync(minutes: 30);
        Assert.True(home.Reported<ApplianceReport>().Running);

        await home.PlanAsync(intervalHours: 1, importKw: 0, ("dishes", [0, 0, 0, 1, 1]));
        home.Limit(FlowDirection.Import, 0);
        if (restarts)
        {
            home.Restart();
        }

        await home.RunAsync(minutes: 91);
        Assert.Null(dishwasher.Job);
        await home.RunAsync(minutes: 200);
        Assert.Equal(1, dishwasher.Starts);
    }

    [Fact]
    [Trait("Pitfall", "Q1")]
    public async Task An_ended_limit_switches_nothing_and_only_the_newest_plan_is_applied()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 30, dueInHours: 12);
        var plan = await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [5]));
        await home.StepAsync();
        var writes = car.Writes;
        var older = plan with
        {
            Version = plan.Version with { Sequence = plan.Version.Sequence - 1 },
            Devices = [plan.Devices[0] with { PowerKw = [2] }],
        };

        home.Limit(FlowDirection.Import, 0, end: home.Now.AddHours(-2));
        Assert.False(home.Agent.Receive(plan));
        Assert.False(home.Agent.Receive(older));
        await home.RunAsync(minutes: 5);

        Assert.Equal((5, writes), (car.Kw, car.Writes));
        Assert.Equal(plan.Version, home.Agent.Acknowledgement.Plan);
    }

    [Fact]
    public async Task A_failing_driver_is_reported_and_retried_while_the_others_are_controlled()
    {
        var home = new TestHome();
        var (car, room) = (home.AddCar(neededKwh: 30, dueInHours: 12), home.AddRoom(deficitK: 1));
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [5]), ("room", [2.5]));

        car.IsBroken = true;
        await home.StepAsync();
        Assert.Equal(("car", 2.5), (Assert.Single(home.LastStep.Faults).DeviceId, room.Kw));

        car.IsBroken = false;
        await home.StepAsync();
        Assert.Equal(5, car.Kw);
    }

    [Fact]
    public async Task A_stopping_agent_leaves_heating_to_its_thermostat_and_the_car_at_six_amperes()
    {
        var home = new TestHome();
        var (car, room) = (home.AddCar(neededKwh: 30, dueInHours: 12), home.AddRoom(deficitK: 1));
        await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [7.4]), ("room", [0]));
        await home.StepAsync();

        await home.Agent.ReleaseAsync(TestContext.Current.CancellationToken);

        Assert.Equal((SwitchState.Automatic, 1.38), (room.State, car.LimitKw));
    }
}
