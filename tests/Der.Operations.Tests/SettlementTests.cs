using System.Globalization;
using Der.Operations.Activations;
using Der.Operations.Rebates;
using Der.Operations.Settling;
using Der.Operations.Subscriptions;
using Der.Protocol;
using NodaTime;

namespace Der.Operations.Tests;

public sealed class SettlementTests
{
    private static readonly YearMonth January = new(2027, 1);
    private static readonly DateTimeOffset February = new(2027, 2, 2, 0, 0, 0, TimeSpan.Zero);

    private readonly TestZone street = new();

    // January has 744 hours. At 2 kW throughout, and 5 kW in the two activated hours, a home takes 1,494 kWh.
    [Theory]
    [InlineData("static", "11.25 16.88 7.45 0.40")]
    [InlineData("dynamic", "11.25 13.50 7.47 0.00")]
    public void A_month_is_billed_by_its_tariff(string tariff, string expected)
    {
        street.Subscribe("dynamic", 3, "a2");
        street.Subscribe(tariff, 3, "a1");
        var activation = street.Announce(street.Request(ActivationKind.Subscription));

        var home = Settle(Meter(time => time >= activation.Start && time < activation.End ? 5 : 2)).Homes[0];

        Assert.Equal(expected,
            string.Create(CultureInfo.InvariantCulture, $"{home.Fixed:F2} {home.Capacity:F2} {home.Energy:F2} {home.Excess:F2}"));
        Assert.Equal((1494, 4, false), (Math.Round(home.EnergyKwh, 3), Math.Round(home.AboveLevelKwh, 3), home.IsEstimated));
    }

    [Theory]
    [InlineData("static", 1.08, 266.3553)]
    [InlineData("energy", null, 282.9503)]
    public void Twelve_settlements_of_a_London_home_add_up_to_its_check_value(string tariff, double? levelKw, double expected)
    {
        var london = new TestZone(TestZone.Settings with { TimeZone = DateTimeZone.Utc });
        london.Now = new DateTimeOffset(2013, 1, 1, 0, 0, 0, TimeSpan.Zero);
        london.Subscribe(tariff, new ContractChange { Home = "a1", LevelKw = levelKw });
        var readings = File.ReadLines(Checkout.Shared("data/load/london-2013/MAC000002.csv"))
            .Select(line => line.Split(','))
            .Where(cells => double.TryParse(cells[2], out _))
            .Select(cells => TestZone.Reading(
                DateTimeOffset.ParseExact(
                    cells[1], "M/d/yyyy H:mm", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal),
                kw: 12 * double.Parse(cells[2], CultureInfo.InvariantCulture)))
            .ToArray();

        var total = Enumerable.Range(1, 12).Sum(month => london.Zone.BeginSettlement(new YearMonth(2013, month), February)
            .Settle((_, from, to) => [.. readings.Where(reading => reading.Start >= from && reading.Start < to)]).Homes[0].Total);

        // Each month rounds up to four amounts by half a cent.
        Assert.Equal(expected, (double)total, tolerance: 12 * 4 * 0.005);
    }

    [Fact]
    public void A_financial_home_pays_excess_only_for_the_time_that_an_activation_really_ran()
    {
        street.Subscribe("financial", 3, "a1");
        var (cutShort, withdrawn) =
            (street.Request(ActivationKind.Subscription), street.Request(ActivationKind.Subscription, inHours: 5));
        street.Announce(cutShort);
        street.Announce(withdrawn);
        street.Adopt(street.Zone.Activations.Cancel(cutShort.Id, street.Now.AddHours(1.5)));
        street.Adopt(street.Zone.Activations.Cancel(withdrawn.Id, street.Now.AddHours(4)));

        var home = Settle(Meter(_ => 5)).Homes[0];

        Assert.Equal(1, Math.Round(home.AboveLevelKwh, 3));
        Assert.Equal(street.Zone.Contracts.Single().Tariff.Subscription?.ExcessPerKwh, home.Excess);
    }

    [Fact]
    public void The_premium_buys_compensation_for_outages_and_dispatch()
    {
        street.Subscribe("energy", new ContractChange { Home = "a1", PaymentPerOutage = 10, PaymentPerHour = 25 });
        street.Announce(
            new ActivationRequest { Id = "fault", Kind = ActivationKind.Outage, Start = street.Now.AddHours(-3), Minutes = 120 });
        street.Announce(
            new ActivationRequest { Id = "typo", Kind = ActivationKind.Outage, Start = street.Now.AddHours(-9), Minutes = 60 });
        street.Adopt(street.Zone.Activations.Cancel("typo", street.Now));
        street.Report("a1", street.Car(20, 10) with { PowerKw = 7 });
        street.Announce(new ActivationRequest { Id = "off", Kind = ActivationKind.Dispatch, ReductionKw = 5, Minutes = 30 });

        var home = Settle(Meter(_ => 0)).Homes[0];

        // A twelfth of the source's 130 a year; then 10 + 2 × 25 for the outage, and 0.5 × 25 for the dispatch.
        Assert.Equal((10.83m, 72.50m), (home.Premium, home.Compensation));
        Assert.Equal(17.05m + 10.83m - 72.50m, home.Total);
    }

    [Fact]
    public void Gaps_and_estimates_are_marked_and_late_data_brings_a_correction()
    {
        street.Subscribe("static", 3, "a1");
        var whole = Meter(_ => 4);
        var first = Settle((homeId, from, to) =>
            [.. whole(homeId, from, to).Skip(24 * 12).Select((reading, index) => reading with { Estimated = index < 12 })]);

        var second = Settle(whole, issued: first);

        Assert.Equal((true, 4, 30.0 / 31),
            (first.Homes[0].IsEstimated, Math.Round(first.Homes[0].EstimatedKwh, 3), first.Homes[0].Coverage));
        Assert.Equal((false, 2), (second.Homes[0].IsEstimated, second.Revision));

        // The missing day had 72 kWh at 0.005, and 24 above the level at 0.10.
        Assert.Equal(2.76m, second.Homes[0].Correction);
        Assert.True(Settle(whole, issued: second).Repeats(second));
    }

    [Fact]
    public void A_peak_tariff_that_averages_months_reads_the_earlier_ones()
    {
        street.Subscribe("flanders", new ContractChange { Home = "a1" });
        var december = new DateTimeOffset(2026, 12, 1, 0, 0, 0, TimeSpan.Zero);
        var meter = Meter(time => time.Month == 12 && time.Day == 10 ? 8 : 4);

        var withHistory = Settle((homeId, from, to) => [.. meter(homeId, from, to).Where(reading => reading.Start >= december)]);
        var without = Settle((homeId, from, to) => from < december.AddDays(20) ? [] : meter(homeId, from, to));

        Assert.Equal(6.0 / 4, (double)(withHistory.Homes[0].Capacity / without.Homes[0].Capacity), tolerance: 0.001);
    }

    [Fact]
    public void Rebates_add_up_to_the_pot_to_the_cent_and_each_is_within_a_cent_of_its_share()
    {
        var random = new Random(11);
        for (var round = 0; round < 500; round++)
        {
            var claims = Enumerable.Range(0, random.Next(1, 40))
                .Select(index => Claim($"h{index}", new DeviceClaim(Any(), Any(), random.Next(3) == 0 ? Any() : 0)))
                .ToArray();
            var pot = random.NextInt64(1L << random.Next(1, 36)) / 100m;
            var settings = new RebateSettings { Pot = pot, Rule = (RebateRule)random.Next(1, 3) };

            var shares = RebateShares.Of(claims, settings);
            var jobsAlone = RebateShares.Of(claims, settings with { BatteryShare = 0, Rule = RebateRule.Metered });

            Assert.Equal(settings.Pot, shares.Values.Sum());
            Assert.All(shares.Values, share => Assert.True(share >= 0 && share == Math.Round(share, 2)));
            var fraction = claims[0].Devices["device"].ValueKwh / claims.Sum(claim => claim.Devices["device"].ValueKwh);
            Assert.Equal((double)settings.Pot * fraction, (double)jobsAlone["h0"], tolerance: 0.0101);
        }

        double Any() => Math.Pow(10, (random.NextDouble() * 12) - 6);
    }

    [Theory]
    [InlineData(RebateRule.Published, 25, 25)]
    [InlineData(RebateRule.Metered, 10, 40)]
    public void Batteries_share_half_the_pot_equally_or_by_capacity(RebateRule rule, int small, int large)
    {
        RebateClaim[] claims = [Claim("job", new(1, 1, 0)), Claim("small", new(0, 0, 5)), Claim("large", new(0, 0, 20))];

        var shares = RebateShares.Of(claims, new RebateSettings { Pot = 100, Rule = rule });

        Assert.Equal((50, small, large), (shares["job"], shares["small"], shares["large"]));
    }

    [Fact]
    public void A_tiny_job_with_a_distant_deadline_games_only_the_published_rule()
    {
        var (overnight, tiny) = (street.Car(neededKwh: 40, dueInHours: 12), street.Car(neededKwh: 0.01, dueInHours: 23));
        for (var step = 0; step < 4; step++)
        {
            var reading = TestZone.Reading(street.Now.AddMinutes(-5), 8);
            street.Zone.Receive("a1",
                new HomeReport { At = street.Now, Devices = [overnight with { PowerKw = 7 }], Readings = [reading] }, street.Now);
            street.Zone.Receive("b1", new HomeReport { At = street.Now, Devices = [tiny], Readings = [reading] }, street.Now);
            street.Plan();
            street.Now = street.Now.AddMinutes(5);
        }

        var round = street.Zone.BeginSettlement(January, February);
        var published = round.Settle(Meter(_ => 0), pot: 100, rule: RebateRule.Published).Homes.ToDictionary(home => home.Home);
        var metered = round.Settle(Meter(_ => 0), pot: 100).Homes;

        Assert.True(published["b1"].Rebate > 5 * published.GetValueOrDefault("a1")?.Rebate);
        Assert.Equal(("a1", 100), (Assert.Single(metered).Home, metered[0].Rebate));
        Assert.Equal(2, street.Zone.TakeNewClaims().Count);
    }

    private static RebateClaim Claim(string homeId, DeviceClaim device) =>
        new(homeId, January, new Dictionary<string, DeviceClaim> { ["device"] = device });

    private static ReadingSource Meter(Func<DateTimeOffset, double> kw) => (_, from, to) =>
    [
        .. Enumerable.Range(0, (int)((to - from) / Reading.Period))
            .Select(index => from + (index * Reading.Period))
            .Select(start => TestZone.Reading(start, kw(start))),
    ];

    private Settlement Settle(ReadingSource readings, Settlement? issued = null) =>
        street.Zone.BeginSettlement(January, February).Settle(readings, issued);
}
