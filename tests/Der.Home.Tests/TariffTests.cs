using Der.Protocol;
using Der.Tariffs;
using NodaTime;

namespace Der.Home.Tests;

public sealed class TariffTests
{
    private const string PerKw = "name: peak\ncurrency: EUR\npeakCharges: [{ perKwMonth: 4 }]";

    private static readonly DateTimeZone Oslo = DateTimeZoneProviders.Tzdb["Europe/Oslo"];

    [Theory]
    [Trait("Pitfall", "C3")]
    [Trait("Pitfall", "C2")]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task A_car_fills_the_months_peak_in_both_hours_and_does_not_raise_it(bool plansOneHour, bool restarts)
    {
        var (home, car) = await WithPeakOf6KwAsync(neededKwh: 9.95, dueInHours: 2);
        if (restarts)
        {
            home.Restart();
        }

        if (plansOneHour)
        {
            await home.StepAsync();
            await home.PlanAsync(intervalHours: 1, importKw: null, ("car", [10, 0]));
        }

        await home.RunAsync(minutes: 120);

        Assert.Equal(0, car.NeededKwh, tolerance: 0.02);
        Assert.Equal(6, home.Agent.BillSoFar()!.Bill.BilledPeaksKw[0], tolerance: 0.02);
    }

    [Fact]
    [Trait("Pitfall", "C3")]
    public async Task A_job_that_cannot_fit_under_the_peak_raises_it_by_the_least_that_meets_the_deadline()
    {
        var (home, car) = await WithPeakOf6KwAsync(neededKwh: 28, dueInHours: 4);

        await home.RunAsync(minutes: 240);

        Assert.Equal(0, car.NeededKwh, tolerance: 0.05);
        Assert.Equal(8, home.Agent.BillSoFar()!.Bill.BilledPeaksKw[0], tolerance: 0.2);
    }

    [Theory]
    [InlineData("flanders", 2.5)]
    [InlineData("norway-elvia", 2)]
    public async Task A_month_starts_at_the_level_that_costs_nothing_extra(string name, double freeKw)
    {
        var tariff = TariffFile.Load(name, Oslo);
        var home = new TestHome { OtherKw = 0.3, Configure = settings => settings with { Tariff = tariff } };
        home.AddCar(neededKwh: 15, dueInHours: 12);
        await home.PlanAsync(intervalHours: 3, importKw: null, ("car", [7]));

        await home.RunAsync(minutes: 121);

        Assert.InRange(home.ImportKwh / 2, 0.9 * freeKw, 1.02 * freeKw);
        Assert.InRange(home.Agent.BillSoFar()!.Bill.BilledPeaksKw[0], 0, freeKw);
    }

    [Fact]
    public async Task Contracted_power_is_never_passed_and_follows_the_off_peak_hours()
    {
        var home = new TestHome
        {
            OtherKw = 1,
            Now = TestHome.Evening.AddHours(5.5),
            Configure = settings => settings with
            {
                Tariff = TariffFile.Load("spain", Oslo),
                Subscribed = new SubscribedLevel(3.5, OffPeakKw: 6),
            },
        };
        home.AddCar(neededKwh: 60, dueInHours: 3);

        await home.RunAsync(minutes: 30, () => Assert.Equal(3.5, home.GridKw));
        await home.RunAsync(minutes: 5, () => Assert.Equal(6, home.GridKw));
    }

    [Theory]
    [InlineData("static")]
    [InlineData("financial")]
    [InlineData("norway-elvia")]
    [InlineData("flanders")]
    public async Task The_homes_bill_is_the_one_that_its_readings_give_the_dso(string name)
    {
        var (tariff, random) = (TariffFile.Load(name, Oslo), new Random(3));
        var home = new TestHome { Step = TimeSpan.FromMinutes(1), HasRegister = true, Now = TestHome.Evening.AddDays(16) };
        var (start, end) = (home.Now.AddMinutes(65), home.Now.AddHours(3));
        home.Send(document => document with
        {
            Tariff = TariffFile.TextOf(name),
            Subscription = new Subscription { Kind = Protocol.SubscriptionKind.Financial, LevelKw = 2 },
            Limits = [home.ImportLimit(2, 3600) with { Start = start, End = end, Priced = true }],
        });

        await home.RunAsync(minutes: 100, () => home.OtherKw = 6 * random.NextDouble());
        home.Restart(downMinutes: 12);
        await home.RunAsync(minutes: 300, () => home.OtherKw = 6 * random.NextDouble());

        var readings = home.Readings
            .Select(reading => new MeteredEnergy(reading.Start, Reading.Period, reading.ImportKwh, reading.Estimated));
        var expected = tariff.Bill(new MeteredMonth(new YearMonth(2027, 1), readings)
        {
            Levels = [new SubscribedLevel(2)],
            Activations = [new ClockWindow(start, end)],
        });
        home.Restart();
        var january = home.Agent.Memory.LastBill!.Bill;
        Assert.Equal((expected.Unrounded, expected.EstimatedKwh), (january.Unrounded, january.EstimatedKwh));
        Assert.True(january.EstimatedKwh > 0 && january.Charges.Capacity > 0);
    }

    [Fact]
    public async Task A_tariff_that_cannot_be_read_raises_an_alarm_and_the_limits_beside_it_hold()
    {
        var home = new TestHome();
        var car = home.AddCar(neededKwh: 60, dueInHours: 3);
        home.Send(document => document with { Tariff = "{ windowMinutes: 7", Limits = [home.ImportLimit(3)] });

        await home.StepAsync();

        Assert.Equal((3, true), (car.Kw, home.HasAlarm(AlarmKinds.TariffUnusable)));
    }

    /// <summary>An hour at 6 kW, and then a house that uses 1 kW and a car that has just come.</summary>
    private static async Task<(TestHome Home, IdealCar Car)> WithPeakOf6KwAsync(double neededKwh, double dueInHours)
    {
        var tariff = TariffFile.Parse(PerKw, "tariff", Oslo);
        var home = new TestHome { OtherKw = 1, Configure = settings => settings with { Tariff = tariff } };
        var car = home.AddCar(neededKwh: 5, dueInHours: 1, maxKw: 11);
        await home.RunAsync(minutes: 60);
        (car.NeededKwh, car.Deadline) = (neededKwh, home.Now.AddHours(dueInHours));
        return (home, car);
    }
}
