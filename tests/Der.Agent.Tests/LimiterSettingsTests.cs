using Der.Agent.Configuration;
using Der.Home;
using Der.Home.Settings;
using Der.Input;
using Microsoft.Extensions.Logging.Abstractions;

namespace Der.Agent.Tests;

public sealed class LimiterSettingsTests : IDisposable
{
    private const string Head = "home: h1\nmqtt: { broker: localhost }\n";
    private const string Meter = "meter: { mqtt: { powerW: m, l1A: a, l2A: b, l3W: c } }\nfuse: { amperes: 25, phases: 3 }\n";
    private const string Charger = "mqtt: { powerW: p, neededKwh: n, limitA: l }";
    private const string Tank = "type: waterHeater, lowC: 45, highC: 50, mqtt: { powerW: p, temperatureC: t, switch: s }";

    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_example_of_a_limited_home_is_read_whole()
    {
        var options = AgentFile.Read(Checkout.PathOf("examples/agent/limiter.yaml"), TimeProvider.System, NullLogger.Instance);
        var home = options.Home;

        Assert.Null(Record.Exception(() => new HomeAgent(home, options.Hardware)));
        Assert.Equal(new FuseSettings(25, 3) { MarginAmperes = 1 }, home.Fuse);
        Assert.Equal(["car", "tank"], home.ShedOrder);
        Assert.Equal((5, "EUR", null), (home.Subscribed?.Kw, home.Tariff?.Currency, home.Contactor));
        Assert.Equal((1, 4.14), home.Devices.OfType<CarSettings>().Select(car => (car.OnePhaseOn, car.MinKw)).Single());
        Assert.Equal(60, home.Devices.OfType<WaterHeaterSettings>().Single().Hygiene?.TemperatureC);
    }

    [Fact]
    public void A_tariff_file_counts_from_the_configuration_and_a_contactor_gets_its_driver()
    {
        folder.Write("mine.yaml", "name: Mine\ncurrency: SEK\n");

        var options = Read(Meter + "tariff: mine.yaml\nclock: trusted\ncontactor: { openMinutes: 1, mqtt: { switch: main } }");

        Assert.Equal(("Mine", TimeSpan.FromMinutes(1)), (options.Home.Tariff?.Name, options.Home.Contactor?.OpenTime));
        Assert.NotNull(options.Hardware.Contactor);
        Assert.True(options.IsClockSet());
    }

    [Theory]
    [InlineData("meter: { mqtt: { powerW: m, l1A: a, l2A: b } }\nfuse: { amperes: 25, phases: 3 }", "needs l3A or l3W")]
    [InlineData("meter: { mqtt: { powerW: m, l1A: a, l2A: b } }\nfuse: { amperes: 25, phases: 2 }", "must be 1 or 3")]
    [InlineData("meter: { mqtt: { powerW: m } }\nfuse: { amperes: 25, phases: 1, marginAmperes: 25 }", "must be below amperes")]
    [InlineData(Meter + "tariff: flandres", "flanders")]
    [InlineData(Meter + "tariff: absent.yaml", "absent.yaml")]
    [InlineData(Meter + "tariff: static", "subscribedKw is needed")]
    [InlineData(Meter + "subscribedKw: 5", "needs a tariff with a subscription")]
    [InlineData(Meter + "tariff: static\nsubscribedKw: 5\noffPeakKw: 6", "off-peak hours")]
    [InlineData(Meter + "shedOrder: [car]", "must be the id of a load")]
    [InlineData(Meter + "shedOrder: [t, t]\ndevices: [{ id: t, " + Tank + " }]", "listed twice")]
    [InlineData(Meter + "devices: [{ id: t, hygiene: { everyDays: 7 }, " + Tank + " }]", "needs a boost payload")]
    [InlineData(Meter + "devices: [{ id: c, type: ev, maxKw: 7.4, " + Charger + " }]", "needs its phase")]
    [InlineData(Meter + "devices: [{ id: c, type: ev, maxKw: 11, onePhaseOn: 1, " + Charger + " }]", "phases")]
    [InlineData(Meter + "contactor: { openMinutes: 600, mqtt: { switch: main } }", "openMinutes")]
    public void A_setting_that_cannot_work_is_refused_with_its_cause(string text, string cause)
    {
        var refusal = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(cause, Assert.Single(refusal.Errors).Cause);
    }

    public void Dispose() => folder.Dispose();

    private AgentOptions Read(string text) =>
        AgentFile.Read(folder.Write("home.yaml", Head + text), TimeProvider.System, NullLogger.Instance);
}
