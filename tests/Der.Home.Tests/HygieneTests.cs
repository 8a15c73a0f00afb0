using Der.Home.Settings;
using Der.Protocol;
using Der.Tariffs;
using NodaTime;

namespace Der.Home.Tests;

[Trait("Pitfall", "S7")]
public sealed class HygieneTests
{
    private const string CheapAtNight = """
        name: night
        currency: EUR
        energyPerKwh: 9
        energyRates: [{ hours: "01:00-05:00", perKwh: 5 }]
        """;

    private readonly IdealTank tank = new();

    [Fact]
    public async Task The_cycle_comes_once_a_week_in_the_cheapest_hours_left_and_a_restart_does_not_move_it()
    {
        var home = Home(settings => settings with { Tariff = TariffFile.Parse(CheapAtNight, "tariff", DateTimeZone.Utc) });
        var hot = new List<DateTimeOffset>();
        void Note()
        {
            hot.AddRange(tank.TemperatureC >= 60 ? [home.Now] : []);
            home.Agent.ConfirmDelivery(home.Reports[^1]);
        }

        await home.RunAsync(minutes: 4 * 24 * 60, Note);
        home.Restart();
        await home.RunAsync(minutes: 4.5 * 24 * 60, Note);

        var cycles = hot.GroupBy(time => time.Day).ToArray();
        Assert.Equal([16, 22], cycles.Select(cycle => cycle.Key));
        Assert.All(cycles, cycle => Assert.True(cycle.First().Hour is >= 1 and < 5 && cycle.Count() >= 15));
        Assert.DoesNotContain(home.Reports.SelectMany(report => report.Alarms), alarm => alarm.Kind == AlarmKinds.HygieneOverdue);
    }

    [Fact]
    public async Task Neither_a_plan_nor_a_subscription_nor_a_pause_starves_it()
    {
        var home = Home();
        await home.PlanAsync(intervalHours: 48, importKw: 0, ("tank", [0]));
        home.Subscribe(0);
        home.Agent.Override("tank", Control.OverrideMode.Pause, TimeSpan.FromHours(24));

        await home.RunAsync(minutes: 24 * 60);

        Assert.True(home.Agent.Memory.HygieneDue["tank"] > home.Now.AddDays(6));
    }

    [Fact]
    public async Task A_hold_that_is_broken_starts_again_and_an_overdue_cycle_raises_an_alarm()
    {
        var home = Home();
        while (tank.TemperatureC < 60)
        {
            await home.StepAsync();
        }

        await home.RunAsync(minutes: 20);
        home.Limit(FlowDirection.Import, 0, end: home.Now.AddHours(25));
        tank.TemperatureC = 55;
        await home.RunAsync(minutes: 25 * 60, () => Assert.Equal(0, tank.Kw));
        Assert.Contains(home.Reports[^1].Alarms, alarm => alarm is { Kind: AlarmKinds.HygieneOverdue, Device: "tank" });

        var hotMinutes = 0;
        await home.RunAsync(minutes: 5 * 60, () =>
            hotMinutes += tank.TemperatureC >= 60 && home.HasAlarm(AlarmKinds.HygieneOverdue) ? 2 : 0);
        Assert.InRange(hotMinutes, 30, 34);
    }

    [Fact]
    public async Task A_heater_that_is_switched_on_and_does_not_heat_completes_nothing()
    {
        var home = Home();
        tank.IsDeaf = true;

        await home.RunAsync(minutes: 25 * 60);

        Assert.True(home.HasAlarm(AlarmKinds.HygieneOverdue));
    }

    private TestHome Home(Func<HomeSettings, HomeSettings>? configure = null)
    {
        var home = new TestHome { Step = TimeSpan.FromMinutes(2), Configure = configure ?? (settings => settings) };
        home.Add(new WaterHeaterSettings { Id = "tank", LowC = 42, HighC = 48, Hygiene = new HygieneSettings() }, tank);
        return home;
    }
}
