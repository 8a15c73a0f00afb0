using System.Globalization;
using Der.Home.Jobs;
using NodaTime;

namespace Der.Home.Tests;

public sealed class WithoutLinkTests
{
    [Fact]
    public async Task With_no_plan_every_deadline_is_met_and_the_car_charges_gently()
    {
        var home = new TestHome { FuseKw = 14, OtherKw = 1 };
        var car = home.AddCar(neededKwh: 20, dueInHours: 13);
        var (dishwasher, tank, room) = (home.AddDishwasher(), home.AddTank(deficitK: 0.5), home.AddRoom(deficitK: 1));

        await home.RunAsync(minutes: 12 * 60, () => Assert.True(car.Kw <= 2 && room.DeficitK < 2.01));
        Assert.InRange(tank.DeficitK, -0.01, 0.3); // 06:00 in Oslo

        await home.RunAsync(minutes: 60);
        Assert.Equal((null, null), (car.Job, dishwasher.Job));
        Assert.Equal(1, car.Starts);
    }

    [Fact]
    public async Task A_plan_that_is_never_replaced_yields_to_a_deadline()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 20, dueInHours: 8);
        await home.PlanAsync(intervalHours: 24, importKw: 0, ("car", [0]));

        await home.RunAsync(minutes: 4 * 60);
        Assert.Equal(20, car.NeededKwh);

        await home.RunAsync(minutes: 4 * 60);
        Assert.Null(car.Job);
    }

    [Fact]
    public async Task A_car_plugged_in_after_the_link_was_lost_is_still_charged_in_time()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 0, dueInHours: 12);
        await home.PlanAsync(intervalHours: 24, importKw: 1, ("car", [0]));
        await home.RunAsync(minutes: 30);

        car.NeededKwh = 20;
        await home.RunAsync(minutes: 11.5 * 60);

        Assert.Null(car.Job);
    }

    [Fact]
    public async Task A_neighbourhood_with_no_link_does_not_start_its_dishwashers_together()
    {
        var running = 0;
        foreach (var number in Enumerable.Range(1, 20))
        {
            var home = new TestHome { Id = $"home-{number}" };
            var dishwasher = home.AddDishwasher();
            await home.RunAsync(minutes: 5 * 60);
            running += dishwasher.Kw > 0 ? 1 : 0;
        }

        Assert.InRange(running, 1, 8); // two hours' work within about eleven
    }

    [Fact]
    [Trait("Pitfall", "L5")]
    public async Task On_an_old_plan_neighbours_take_their_share_of_an_interval_at_different_times()
    {
        var runningByMinute = new int[60];
        foreach (var number in Enumerable.Range(1, 40))
        {
            var home = new TestHome { Id = $"home-{number}", Step = TimeSpan.FromMinutes(1) };
            var room = home.AddRoom(deficitK: 0.5);
            room.LossKw = 0.3;
            await home.PlanAsync(intervalHours: 1, importKw: null, ("room", [0, 0, 0.625]));
            await home.RunAsync(minutes: 119);

            var minute = 0;
            var meanKw = await home.MeanKwAsync(minutes: 60, () => runningByMinute[minute++] += room.Kw > 0 ? 1 : 0);
            Assert.InRange(meanKw, 0.55, 1);
        }

        Assert.InRange(runningByMinute.Max(), 10, 22); // a quarter of the time each
    }

    [Fact]
    public async Task A_restart_does_not_move_a_jobs_times()
    {
        var home = new TestHome();
        home.AddCar(neededKwh: 14.8, dueInHours: 12);
        await home.RunAsync(minutes: 60);

        home.Restart();
        await home.StepAsync();

        var car = home.Reported<Protocol.CarReport>();
        Assert.Equal((TestHome.Evening, TestHome.Evening.AddHours(10)), (car.RegisteredAt, car.LatestStart));
    }

    [Theory]
    [Trait("Pitfall", "T1")]
    [InlineData("Europe/Oslo", "2027-03-27T17:00Z", "2027-03-28T01:00Z")] // 02:30 is skipped: the first instant after the gap
    [InlineData("Europe/Oslo", "2027-10-30T17:00Z", "2027-10-31T00:30Z")] // 02:30 comes twice: the earlier
    [InlineData("Europe/Oslo", "2027-10-31T00:31Z", "2027-11-01T01:30Z")] // and not the later one as well
    [InlineData("Australia/Sydney", "2027-10-02T08:00Z", "2027-10-02T16:00Z")]
    public void A_departure_at_half_past_two_falls_once_on_the_nights_when_clocks_change(string zone, string now, string expected)
    {
        var departure = new DailyTimes([new LocalTime(2, 30)], DateTimeZoneProviders.Tzdb[zone]);

        var next = departure.NextAfter(DateTimeOffset.Parse(now, CultureInfo.InvariantCulture));

        Assert.Equal(DateTimeOffset.Parse(expected, CultureInfo.InvariantCulture), next);
    }
}
