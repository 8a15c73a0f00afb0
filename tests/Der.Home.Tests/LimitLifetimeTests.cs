using Der.Protocol;

namespace Der.Home.Tests;

public sealed class LimitLifetimeTests
{
    private const double FullKw = 7.4;

    [Theory]
    [Trait("Pitfall", "T2")]
    [InlineData(2)]
    [InlineData(500_000)] // 1970
    public async Task After_a_boot_with_a_wrong_clock_no_plan_is_followed_and_the_stored_limit_is_kept(double hoursBehind)
    {
        var home = new TestHome();
        var (room, car) = (home.AddRoom(deficitK: 1), home.AddCar(neededKwh: 0, dueInHours: 3));
        await home.PlanAsync(intervalHours: 0.5, importKw: null, ("room", [2.5]));
        home.Limit(FlowDirection.Import, 3, end: home.Now.AddHours(1));
        home.Restart();
        (home.Now, car.NeededKwh, home.OtherKw) = (home.Now.AddHours(2), 200, 0.6);
        (home.ClockError, home.IsClockTrusted) = (TimeSpan.FromHours(-hoursBehind), false);

        await home.RunAsync(minutes: 1.5, () => Assert.Equal((0, 2.4), (room.Kw, car.Kw)));
        (home.ClockError, home.IsClockTrusted) = (TimeSpan.Zero, true);
        await home.RunAsync(minutes: 8.5 - home.Step.TotalMinutes, () => Assert.Equal(0, room.Kw));
        var drawnKwh = home.ImportKwh;
        await home.StepAsync();

        Assert.Equal(FullKw, car.Kw);
        Assert.Equal([120, 125], home.Readings.Select(reading => (reading.Start - TestHome.Evening).TotalMinutes));
        Assert.Equal(drawnKwh, home.Readings.Sum(reading => reading.ImportKwh), tolerance: 0.001);
    }

    [Fact]
    [Trait("Pitfall", "T2")]
    public async Task A_jump_of_the_clock_does_not_shorten_a_minimum_off_time()
    {
        var (home, car) = Charging();
        await home.StepAsync();
        home.Send(home.ImportLimit(0));
        await home.StepAsync();
        home.Send();

        home.ClockError = TimeSpan.FromHours(1);
        await home.RunAsync(minutes: 9, () => Assert.Equal(0, car.Kw));
    }

    [Fact]
    [Trait("Pitfall", "L1")]
    public async Task Zero_stops_export_no_end_holds_until_cancelled_and_a_negative_limit_is_refused()
    {
        var (home, car) = Charging();
        var panels = home.AddPanels(sunKw: 0);
        var open = home.Send(home.ImportLimit(4.2));
        var negative = open with { Version = open.Version with { Epoch = 2 }, Limits = [home.ImportLimit(-0.5)] };
        Assert.False(MessageCodec.TryDecode<HomeLimits>(MessageCodec.Encode(negative), out _, out var refusal));
        Assert.Contains("limitKw must be between 0", refusal);

        await home.StepAsync();
        home.Now = home.Now.AddDays(400);
        home.Restart();
        await home.RunAsync(minutes: 1, () => Assert.Equal(4.2, car.Kw));

        (car.NeededKwh, panels.SunKw) = (0, 5);
        home.Limit(FlowDirection.Export, 0);
        await home.RunAsync(minutes: 1);
        Assert.Equal(0, home.GridKw);

        home.Send();
        await home.StepAsync();
        Assert.Equal(-5, home.GridKw);
    }

    [Fact]
    [Trait("Pitfall", "L2")]
    public async Task A_limit_on_named_devices_leaves_the_others_alone_and_has_their_energy_reported()
    {
        var (home, car) = Charging();
        var tank = home.AddTank(deficitK: 9);
        home.OtherKw = 3;
        home.Send(home.ImportLimit(4.2, 900) with { Covers = LimitScope.Controllable, Devices = ["car"] });

        await home.RunAsync(minutes: 5.2);

        Assert.Equal((4.2, 3), (car.Kw, tank.Kw));
        Assert.Equal(0.35, home.Readings.Single().NamedDevicesKwh);
        Assert.Contains(home.Reports[^1].Installed, device => device is { Class: DeviceClass.Charger, RatedKw: FullKw });
    }

    [Theory]
    [Trait("Pitfall", "L3")]
    [InlineData(5.0, 5)]
    [InlineData(null, FullKw)]
    public async Task With_no_link_a_limit_outlasts_a_restart_and_then_the_offline_rule_holds(double? ruleKw, double afterKw)
    {
        var (home, car) = Charging();
        home.Send(document => document with
        {
            Limits = [home.ImportLimit(3) with { End = home.Now.AddHours(2) }],
            Offline = new OfflineRule
            {
                AfterSeconds = 5400,
                ImportLimitKw = ruleKw,
                Covers = LimitScope.Connection,
                AveragingSeconds = 10,
            },
        });
        await home.RunAsync(minutes: 20);
        home.Agent.SetLink(false);
        await home.RunAsync(minutes: 20);
        home.Restart();
        home.Agent.SetLink(false);

        await home.RunAsync(minutes: 80, () => Assert.Equal(3, car.Kw));
        await home.RunAsync(minutes: 180, () => Assert.Equal(afterKw, car.Kw));

        home.Agent.SetLink(true);
        await home.RunAsync(minutes: 1);
        Assert.Equal(FullKw, car.Kw);
    }

    [Theory]
    [Trait("Pitfall", "L5")]
    [InlineData("the end of a limit")]
    [InlineData("a cancellation")]
    [InlineData("a blackout")]
    [InlineData("a cheap slot")]
    public async Task Of_200_waiting_chargers_at_most_40_start_in_any_minute(string occasion)
    {
        var startMinutes = new List<int>();
        for (var number = 0; number < 200; number++)
        {
            var home = new TestHome { Id = $"home{number}", Step = TimeSpan.FromMinutes(1) };
            var car = home.AddCar(neededKwh: 0, dueInHours: occasion == "a cheap slot" ? 12 : 3);
            var isLimited = occasion is "the end of a limit" or "a cancellation";
            var limit = home.ImportLimit(0) with { End = home.Now.AddMinutes(occasion == "the end of a limit" ? 11 : 60) };
            home.Send(document => document with { SpreadSeconds = 600, Limits = isLimited ? [limit] : [] });
            await ReachAsync(occasion, home, car);

            var minutes = 0;
            await home.RunAsync(minutes: 11, () => minutes += car.Kw > 0 ? 0 : 1);
            startMinutes.Add(minutes);

            home.Send(document => document with { SpreadSeconds = 600, Limits = [home.ImportLimit(0)] });
            await home.StepAsync();
            Assert.Equal(0, car.Kw);
        }

        Assert.InRange(startMinutes.CountBy(minute => minute).Max(group => group.Value), 20, 40);
        Assert.InRange(startMinutes.Max(), 9, 10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task No_messages_restarts_or_clock_jumps_lift_a_limit_early_and_it_ends_when_it_should(bool regainsTrust)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var (home, car) = Charging(stepSeconds: 60);
            var start = home.Now.AddMinutes(random.Next(30));
            var limit = home.ImportLimit(3) with { Start = start, End = start.AddMinutes(random.Next(20, 90)) };
            List<HomeLimits> sent = [home.Send(), home.Send(limit)];
            await home.StepAsync();
            var uncountedMinutes = 0.0;
            while (home.Now < limit.End)
            {
                uncountedMinutes += Disturb(home, random, sent, limit);
                var time = home.Now;
                await home.StepAsync();
                Assert.True(!limit.IsInForceAt(time) || car.Kw <= 3, $"seed {seed}: {car.Kw} kW at {time:t}");
            }

            // Without a clock, the limit runs late by the time in which the agent did not.
            (home.ClockError, home.IsClockTrusted) = regainsTrust ? (TimeSpan.Zero, true) : (TimeSpan.FromDays(-900), false);
            home.Restart();
            await home.RunAsync(regainsTrust ? 1 : uncountedMinutes + 2);
            Assert.True(car.Kw == FullKw, $"seed {seed}: still {car.Kw} kW at {home.Now:t}");
        }
    }

    [Fact]
    public async Task Without_a_clock_a_limit_lasts_exactly_what_was_left_of_it_at_the_restart()
    {
        var (home, car) = Charging();
        home.Limit(FlowDirection.Import, 3, end: home.Now.AddHours(1));
        await home.RunAsync(minutes: 20);

        home.Restart(downMinutes: 15);
        (home.ClockError, home.IsClockTrusted) = (TimeSpan.FromDays(30), false);

        await home.RunAsync(minutes: 40, () => Assert.Equal(3, car.Kw));
        await home.RunAsync(minutes: 0.5);
        Assert.Equal(FullKw, car.Kw);
        Assert.True(home.HasAlarm(AlarmKinds.ClockUntrusted));
    }

    private static async Task ReachAsync(string occasion, TestHome home, IdealCar car)
    {
        await home.RunAsync(minutes: 11);
        car.NeededKwh = 30;
        if (occasion == "a cancellation")
        {
            home.Send(document => document with { SpreadSeconds = 600 });
        }
        else if (occasion == "a blackout")
        {
            home.Restart(downMinutes: 60);
        }
        else if (occasion == "a cheap slot")
        {
            await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [0]));
            await home.StepAsync();
            await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [7]));
        }
    }

    /// <returns>The minutes that have passed without the agent counting them.</returns>
    private static double Disturb(TestHome home, Random random, List<HomeLimits> sent, PowerLimit limit)
    {
        var wrong = TimeSpan.FromMinutes(random.Next(-3000, 3000));
        switch (random.Next(14))
        {
            case 0:
                home.Agent.Receive(sent[random.Next(sent.Count)]);
                break;
            case 1:
                sent.Add(home.Send(limit, limit with { Id = "other", LimitKw = 9 }));
                break;
            case 2:
                home.Agent.Override("car", Control.OverrideMode.Run, TimeSpan.FromMinutes(5));
                break;
            case 3:
                (home.ClockError, home.IsClockTrusted) = (TimeSpan.Zero, true);
                break;
            case 4 when home.Agent.Memory.Metering.BookedUntil == home.Now + home.ClockError - home.Step:
                // An agent that has had the right time is told a wrong one, and that this is to be trusted.
                home.ClockError = wrong;
                break;
            case 5:
                (home.ClockError, home.IsClockTrusted) = (wrong, false);
                break;
            case 6:
                var downMinutes = random.Next(4);
                home.Restart(downMinutes);
                (home.ClockError, home.IsClockTrusted) = random.Next(2) == 0 ? (wrong, false) : (TimeSpan.Zero, true);
                return downMinutes + 1;
        }

        return 0;
    }

    private static (TestHome Home, IdealCar Car) Charging(int stepSeconds = 10)
    {
        var home = new TestHome { Step = TimeSpan.FromSeconds(stepSeconds) };
        return (home, home.AddCar(neededKwh: 500, dueInHours: 3));
    }
}
