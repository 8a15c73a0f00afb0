using Der.Protocol;

namespace Der.Home.Tests;

public sealed class WindowBudgetTests
{
    [Theory]
    [Trait("Pitfall", "C1")]
    [InlineData(3600, false)]
    [InlineData(3600, true)]
    [InlineData(900, false)]
    [InlineData(900, true)]
    public async Task After_two_thirds_of_a_window_at_6_kw_the_rest_is_held_to_3_kw(int windowSeconds, bool isDsoLimit)
    {
        var home = new TestHome();
        home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 6);
        await home.RunAsync(minutes: windowSeconds / 90.0);

        Hold(home, kw: 5, windowSeconds, isDsoLimit);
        var restKw = await home.MeanKwAsync(minutes: windowSeconds / 180.0);

        // A limit of the DSO's keeps a margin for what it could not answer in the last seconds.
        Assert.InRange(restKw, isDsoLimit ? 2.6 : 2.99, 3.001);
    }

    [Theory]
    [Trait("Pitfall", "C1")]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(59)]
    public async Task Ten_seconds_of_3_kw_more_shed_nothing_in_an_hour_that_is_heading_for_4_kwh(int minute)
    {
        var home = new TestHome { OtherKw = 0.5 };
        var car = home.AddCar(neededKwh: 60, dueInHours: 1, maxKw: 3.5);
        home.Send(home.ImportLimit(5, 3600));
        await home.RunAsync(minute);

        home.OtherKw = 3.5;
        await home.StepAsync();
        home.OtherKw = 0.5;

        await home.RunAsync(minutes: 5, () => Assert.Equal(3.5, car.Kw));
    }

    [Fact]
    public async Task A_heater_that_has_just_started_stops_when_other_load_alone_passes_a_dsos_limit()
    {
        var home = new TestHome { OtherKw = 0.3 };
        home.AddRoom(deficitK: 2.1);
        home.Send(home.ImportLimit(3.5, 3600));
        var firstKw = await home.MeanKwAsync(minutes: 1);

        home.OtherKw = 3.8;
        var cookingKw = await home.MeanKwAsync(minutes: 52);
        home.OtherKw = 0.3;
        var lastKw = await home.MeanKwAsync(minutes: 7);

        Assert.Equal(2.8, firstKw, tolerance: 1e-9);
        Assert.InRange((firstKw + (52 * cookingKw) + (7 * lastKw)) / 60, 3.3, 3.5);
    }

    [Theory]
    [InlineData(3600, false)]
    [InlineData(3600, true)]
    [InlineData(900, true)]
    public async Task A_car_gets_nearly_all_of_the_level_and_never_more(int windowSeconds, bool isDsoLimit)
    {
        var home = new TestHome { OtherKw = 1 };
        home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 11);
        Hold(home, kw: 5, windowSeconds, isDsoLimit);

        for (var window = 0; window < 2; window++)
        {
            Assert.InRange(await home.MeanKwAsync(windowSeconds / 60), 4.75, 5.001);
        }
    }

    [Theory]
    [Trait("Pitfall", "C2")]
    [InlineData(0, 0, false)]
    [InlineData(0, 5, false)]
    [InlineData(4, 5, false)]
    [InlineData(4, 5, true)]
    [InlineData(0, 15, true)]
    public async Task A_restart_does_not_begin_the_hour_afresh(double unsavedMinutes, double downMinutes, bool hasRegister)
    {
        var home = new TestHome { OtherKw = 6, HasRegister = hasRegister };
        var car = home.AddCar(neededKwh: 0, dueInHours: 3, maxKw: 11);
        home.Subscribe(5);
        await home.RunAsync(40 - downMinutes - unsavedMinutes);
        var saved = home.Agent.Memory;
        await home.RunAsync(unsavedMinutes);

        home.Restart(downMinutes, saved);
        (home.OtherKw, car.NeededKwh) = (0.2, 60);
        await home.RunAsync(minutes: 20);

        Assert.InRange(home.ImportKwh, 4.85, 5.02);
    }

    [Fact]
    [Trait("Pitfall", "C2")]
    public async Task A_first_start_in_the_middle_of_a_window_gets_only_the_share_of_the_time_that_is_left()
    {
        var home = new TestHome { Now = TestHome.Evening.AddMinutes(40) };
        home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 11);
        home.Subscribe(5);

        Assert.InRange(await home.MeanKwAsync(minutes: 20), 4.9, 5.001);
    }

    [Fact]
    public async Task A_limit_that_covers_part_of_a_window_allows_its_level_for_that_part()
    {
        var home = new TestHome { OtherKw = 0.5 };
        home.AddCar(neededKwh: 60, dueInHours: 3, maxKw: 11);
        home.Send(home.ImportLimit(5, 3600) with { Start = home.Now.AddMinutes(20), End = home.Now.AddMinutes(50) });

        Assert.Equal(11.5, await home.MeanKwAsync(minutes: 20), tolerance: 1e-6);
        Assert.InRange(await home.MeanKwAsync(minutes: 30), 4.7, 5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(52)]
    public async Task A_short_activation_still_leaves_a_car_much_of_its_level(int minute)
    {
        var home = new TestHome { OtherKw = 0.6 };
        home.AddCar(neededKwh: 60, dueInHours: 3);
        var start = home.Now.AddMinutes(60 + minute);
        home.Send(home.ImportLimit(3, 3600) with { Start = start, End = start.AddMinutes(16) });
        await home.RunAsync(60 + minute);

        Assert.InRange(await home.MeanKwAsync(minutes: 16), 2, 3);
    }

    [Fact]
    public async Task A_heat_pump_larger_than_the_level_runs_once_an_hour_and_ahead_of_the_car()
    {
        var home = new TestHome { OtherKw = 0.4 };
        var (room, car) = (home.AddRoom(deficitK: 2), home.AddCar(neededKwh: 30, dueInHours: 14));
        room.LossKw = 1.4;
        home.Send(home.ImportLimit(2, 3600));

        for (var hour = 0; hour < 3; hour++)
        {
            Assert.InRange(await home.MeanKwAsync(minutes: 60), 1.5, 2);
        }

        Assert.InRange(room.Starts, 1, 3);
        Assert.InRange(room.DeficitK, 0, 2.5);
        Assert.InRange(car.Starts, 0, 3);
    }

    [Fact]
    public async Task Every_window_is_kept_whenever_the_cooking_comes()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var home = new TestHome { Step = TimeSpan.FromSeconds(seed % 2 == 0 ? 20 : 60) };
            home.AddRoom(deficitK: 1 + random.NextDouble());
            home.AddTank(deficitK: 2 * random.NextDouble());
            home.AddCar(neededKwh: 40, dueInHours: 6);
            var levelKw = 2 + (4 * random.NextDouble());
            home.Send(home.ImportLimit(levelKw, 3600));
            for (var hour = 0; hour < 2; hour++)
            {
                var (from, minutes) = (home.Now.AddMinutes(random.Next(60)), random.Next(3, 30));
                var kw = 1 + (2 * random.NextDouble());
                void Cook() => home.OtherKw = home.Now >= from && home.Now < from.AddMinutes(minutes) ? 0.3 + kw : 0.3;
                Cook();
                var meanKw = await home.MeanKwAsync(minutes: 60, Cook);
                Assert.True(meanKw <= levelKw + 0.005, $"seed {seed}, hour {hour}: {meanKw} kW under a level of {levelKw} kW");
            }
        }
    }

    [Fact]
    public async Task A_programme_does_not_start_if_it_would_run_into_a_limit_that_it_does_not_fit()
    {
        var home = new TestHome { OtherKw = 0.5 };
        var dishwasher = home.AddDishwasher();
        home.Send(home.ImportLimit(1, 3600) with { Start = home.Now.AddHours(1), End = home.Now.AddHours(2) });
        home.Agent.Override("dishes", Control.OverrideMode.Run, TimeSpan.FromHours(3));

        await home.RunAsync(minutes: 60, () => Assert.Equal(0, dishwasher.Kw));
        Assert.InRange(await home.MeanKwAsync(minutes: 60), 0.5, 1);
        await home.RunAsync(minutes: 1);

        Assert.Equal(1, dishwasher.Kw);
    }

    [Fact]
    public async Task Export_is_budgeted_too()
    {
        var home = new TestHome { OtherKw = 0 };
        var panels = home.AddPanels(sunKw: 0);
        home.Send(home.ImportLimit(2, 3600) with { Direction = FlowDirection.Export });
        await home.RunAsync(minutes: 30);

        (panels.SunKw, var exportKwh) = (6, 0.0);
        await home.RunAsync(minutes: 30, () => exportKwh -= panels.Kw * home.Step.TotalHours);

        Assert.InRange(exportKwh, 1.7, 2);
    }

    private static void Hold(TestHome home, double kw, int windowSeconds, bool isDsoLimit)
    {
        if (isDsoLimit)
        {
            home.Send(home.ImportLimit(kw, windowSeconds) with { Start = TestHome.Evening });
        }
        else
        {
            home.Subscribe(kw, windowSeconds);
        }
    }
}
