using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Tests;

public sealed class FuseTests
{
    private const double KwPerAmpere = 0.69;

    [Theory]
    [Trait("Pitfall", "F1")]
    [InlineData(13, null, 0, 12, true)]
    [InlineData(13, null, 1, 11, false)]
    [InlineData(13, 2, 0, 12, false)] // on one phase only, where the sum would leave room for all 16 A
    [InlineData(19, 3, 0, 6, true)]
    [InlineData(19.5, 1, 0, 0, true)]
    public async Task The_next_step_throttles_a_car_to_what_the_fullest_phase_leaves(
        double otherAmperes, int? phase, double margin, double carAmperes, bool hasLink)
    {
        var home = new TestHome { OtherPhase = phase, Configure = Fuse(margin) };
        var car = AddCar(home, "car");
        home.Agent.SetLink(hasLink);
        await home.RunAsync(minutes: 1);
        Assert.Equal(16, car.Kw / KwPerAmpere, tolerance: 1e-6);

        home.OtherKw = otherAmperes * (phase is null ? KwPerAmpere : 0.23);
        await home.StepAsync();

        Assert.Equal(carAmperes, car.Kw / KwPerAmpere, tolerance: 1e-6);
    }

    [Fact]
    [Trait("Pitfall", "F1")]
    public async Task A_lagging_meter_does_not_turn_throttling_into_a_stop()
    {
        var home = new TestHome { MeterLags = true, Configure = Fuse(lagSeconds: 10) };
        var car = AddCar(home, "car");
        await home.RunAsync(minutes: 2);

        home.OtherKw = 18 * KwPerAmpere;
        await home.RunAsync(minutes: 0.5);

        await home.RunAsync(minutes: 5, () => Assert.Equal(7, car.Kw / KwPerAmpere, tolerance: 1e-6));
        Assert.Equal(1, car.Starts);
    }

    [Fact]
    public async Task A_full_phase_does_not_stop_a_load_on_another()
    {
        var home = new TestHome { OtherKw = 24 * 0.23, OtherPhase = 1, Configure = Fuse() };
        IdealCar OnPhase(int phase) => home.Add(
            new CarSettings { Id = $"car{phase}", MaxKw = 3.68, Phase = phase }, new IdealCar(3.68) { NeededKwh = 90 });
        var (first, second) = (OnPhase(1), OnPhase(2));

        await home.RunAsync(minutes: 1);

        Assert.Equal((0, 3.68), (first.Kw, second.Kw));
    }

    [Theory]
    [Trait("Pitfall", "F2")]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(90)]
    public async Task Two_slow_cars_behind_a_lagging_meter_are_never_given_the_same_headroom(int secondsApart)
    {
        var home = new TestHome { OtherKw = 9 * KwPerAmpere, MeterLags = true, Configure = Fuse(lagSeconds: 10) };
        var (first, second) = (AddCar(home, "first", rampAmperes: 8), AddCar(home, "second", rampAmperes: 8));
        (first.NeededKwh, second.NeededKwh) = (0, 0);
        await home.RunAsync(minutes: 1, () => Assert.Equal((0, 0), (first.LimitKw, second.LimitKw)));

        void Check()
        {
            Assert.InRange((first.LimitKw + second.LimitKw) / KwPerAmpere ?? 99, 0, 16.001);
            Assert.InRange(home.Amperes.Max(), 0, 25.001);
        }

        first.NeededKwh = 200;
        await home.RunAsync(secondsApart / 60.0, Check);
        second.NeededKwh = 200;
        await home.RunAsync(minutes: 5, Check);

        Assert.Equal(16, (first.Kw + second.Kw) / KwPerAmpere, tolerance: 0.5);
        Assert.True(first.Kw > 0 && second.Kw > 0);
    }

    [Theory]
    [Trait("Pitfall", "F3")]
    [InlineData(true, 3.5)]
    [InlineData(false, 0)]
    public async Task With_no_room_for_three_phases_a_charger_changes_to_one_or_else_pauses(bool canSwitch, double carKw)
    {
        var home = new TestHome { OtherKw = 1 };
        var car = AddCar(home, "car", canSwitch);
        home.Limit(FlowDirection.Import, 6);
        void Check() => Assert.True(car.LimitKw == 0 || car.LimitKw / (car.OnePhase is null ? KwPerAmpere : 0.23) > 5.999);
        await home.RunAsync(minutes: 2, Check);
        Assert.Equal(5, car.Kw);

        home.OtherKw = 2.5;
        await home.RunAsync(minutes: 2, Check);
        Assert.Equal(carKw, car.Kw, tolerance: 1e-9);

        home.OtherKw = 0.5;
        await home.RunAsync(minutes: 15, Check);
        Assert.Equal((5.5, null, 0), (car.Kw, car.OnePhase, car.SwitchesUnderLoad));
    }

    [Fact]
    [Trait("Pitfall", "F4")]
    public async Task Phases_are_not_changed_more_often_than_the_minimum_times_allow()
    {
        var home = new TestHome();
        var car = AddCar(home, "car", canSwitch: true);
        home.Limit(FlowDirection.Import, 6);

        var changes = await ChangesInAnHourAsync(
            home, () => car.OnePhase is null, () => home.OtherKw = home.Now.Minute % 4 == 3 ? 2.5 : 0.5);

        Assert.InRange(changes, 2, 12);
    }

    [Theory]
    [Trait("Pitfall", "F4")]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_surplus_that_flickers_around_a_loads_minimum_does_not_make_it_flap(bool isCar)
    {
        var (home, dwell) = (new TestHome(), TimeSpan.FromMinutes(5));
        IdealDevice load = isCar
            ? home.Add(
                new CarSettings { Id = "load", MaxKw = 3.68, MinOnTime = dwell, MinOffTime = dwell },
                new IdealCar(3.68) { NeededKwh = 90 })
            : home.Add(
                new ThermostatSettings { Id = "load", LowC = 20, HighC = 22, MinOnTime = dwell, MinOffTime = dwell },
                new IdealHeater(1.38, 1) { DeficitK = 2 });
        var panels = home.AddPanels(sunKw: 1.6);
        home.Subscribe(0, averagingSeconds: 60);

        var changes = await ChangesInAnHourAsync(
            home, () => load.Kw > 0, () => panels.SunKw = (home.Now - TestHome.Evening).TotalSeconds % 40 < 20 ? 1.6 : 1.2);

        Assert.InRange(changes, 1, 12);
    }

    /// <summary>Also checks that no two changes are closer than five minutes.</summary>
    private static async Task<int> ChangesInAnHourAsync(TestHome home, Func<bool> state, Action disturb)
    {
        var (last, times) = (state(), new List<DateTimeOffset>());
        await home.RunAsync(minutes: 60, () =>
        {
            disturb();
            times.AddRange(state() == last ? [] : [home.Now]);
            last = state();
        });

        Assert.All(times.Zip(times.Skip(1)), pair => Assert.InRange((pair.Second - pair.First).TotalMinutes, 5, 60));
        return times.Count;
    }

    private static Func<HomeSettings, HomeSettings> Fuse(double margin = 0, int lagSeconds = 0) => settings => settings with
    {
        Fuse = new FuseSettings(Amperes: 25, Phases: 3) { MarginAmperes = margin },
        MeterLag = TimeSpan.FromSeconds(lagSeconds),
    };

    private static IdealCar AddCar(TestHome home, string id, bool canSwitch = false, double rampAmperes = 99)
    {
        var settings = new CarSettings { Id = id, MinKw = 4.14, MaxKw = 11.04, OnePhaseOn = canSwitch ? 1 : null };
        return home.Add(settings, new IdealCar(11.04) { NeededKwh = 200, RampKw = rampAmperes * KwPerAmpere });
    }
}
