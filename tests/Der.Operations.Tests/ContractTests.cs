using Der.Operations.Subscriptions;
using Der.Protocol;
using NodaTime;

namespace Der.Operations.Tests;

public sealed class ContractTests
{
    private const string Stepped = "subscription: { kind: dynamic, perKwYear: 54, stepKw: 0.5, minimumKw: 1 }";

    private readonly TestZone street = new();

    [Fact]
    public void A_home_is_sent_its_subscription_and_tariff()
    {
        street.Subscribe("financial", new ContractChange { Home = "a1", LevelKw = 4, Protected = true });

        var document = street.Limits("a1");

        var newYear = new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.FromHours(1));
        Assert.Equal(new Subscription { Kind = SubscriptionKind.Financial, LevelKw = 4, From = newYear }, document.Subscription);
        Assert.Equal((Tariffs.TariffFile.TextOf("financial"), true), (document.Tariff, document.Protected));
        Assert.Null(street.Limits("a2").Subscription);
    }

    [Fact]
    public void Every_wrong_row_is_named_and_none_is_taken()
    {
        ContractChange[] homes =
            [Level("a1", 2), Level("a2", 2.2), Level("a3", 0.5), Level("bigg", 2), Level("a1", 3), Level("b1", double.NaN)];

        var refusal = Assert.Throws<RefusedException>(
            () => street.Change(new ContractChanges { Tariff = Stepped, Homes = homes }));

        Assert.Equal([1, 2, 3, 4, 5], refusal.Objections.Select(objection => objection.Item));
        Assert.Contains("2 and 2.5 kW", refusal.Objections[0].Cause);
        Assert.Contains("did you mean \"big\"", refusal.Objections[2].Cause);
        Assert.Empty(street.Zone.Contracts);
    }

    [Fact]
    public void A_level_may_rise_at_once_but_falls_only_after_a_year_or_with_a_reason()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Now = street.Now.AddMonths(1);
        Assert.Equal(1, street.Change(new ContractChanges { Homes = [Level("a1", 6)] }));
        street.Now = street.Now.AddMonths(5);
        street.Change(new ContractChanges { Homes = [new ContractChange { Home = "a1", Protected = true }] });

        var lowering = new ContractChanges { Homes = [Level("a1", 2)] };
        Assert.Contains("until 2028-02", Assert.Throws<RefusedException>(() => street.Change(lowering)).Message);
        Assert.Throws<RefusedException>(() => street.Subscribe("energy", new ContractChange { Home = "a1" }));
        Assert.Single(street.Zone.Draft(lowering with { From = new YearMonth(2028, 2) }, street.Now));
        Assert.Single(street.Zone.Draft(lowering with { Reason = "moved" }, street.Now));
    }

    [Fact]
    public void A_rise_cannot_be_slipped_in_before_a_fall_that_is_already_agreed()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Change(new ContractChanges { Homes = [Level("a1", 2)], From = new YearMonth(2028, 1) });

        var rise = new ContractChanges { Homes = [Level("a1", 9)], From = new YearMonth(2027, 11) };

        Assert.Throws<RefusedException>(() => street.Change(rise));
    }

    [Fact]
    public void What_a_change_leaves_out_stays_and_protection_reaches_later_terms()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Change(new ContractChanges { Homes = [Level("a1", 5)], From = new YearMonth(2027, 3) });
        street.Change(new ContractChanges { Homes = [new ContractChange { Home = "a1", Protected = true }] });
        Assert.Equal((3, true), (street.Limits("a1").Subscription?.LevelKw, street.Limits("a1").Protected));

        street.Now = new DateTimeOffset(2027, 2, 28, 23, 0, 0, TimeSpan.Zero);

        Assert.Equal((5, true), (street.Limits("a1").Subscription?.LevelKw, street.Limits("a1").Protected));
    }

    [Fact]
    public void An_import_that_is_repeated_changes_nothing_even_in_a_later_month()
    {
        var changes = new ContractChanges { Tariff = Stepped, Homes = [Level("a1", 2), Level("a2", 3)] };
        Assert.Equal(2, street.Change(changes));

        street.Now = street.Now.AddMonths(2);

        Assert.Equal(0, street.Change(changes));
    }

    [Fact]
    public void Plans_keep_to_a_contracted_level_and_use_its_off_peak_hours()
    {
        street.Subscribe("spain", new ContractChange { Home = "b1", LevelKw = 3.4, OffPeakKw = 9.2 });
        street.Report("b1", street.Car(neededKwh: 100, dueInHours: 9));

        var plan = street.Plan();

        // It is 18:00 on a Friday in Madrid, and the home's other load is 1 kW.
        int[] hoursAhead = [0, 5, 7];
        var carKw = hoursAhead.Select(hours => plan.PowerKw("b1", "car")[plan.IntervalAt(street.Now.AddHours(hours))] ?? 0);
        Assert.Equal([2.4, 2.4, 7.4], carKw.Select(kw => Math.Round(kw, 1)));
    }

    [Fact]
    public void Plans_keep_to_a_static_level()
    {
        street.Subscribe("static", 4, "b1");
        street.Report("b1", street.Car(neededKwh: 20, dueInHours: 12));

        var plan = street.Plan();

        Assert.All(plan.PowerKw("b1", "car"), kw => Assert.InRange(kw ?? 0, 0, 3.001));
        Assert.Equal(20, plan.EnergyKwh("b1", "car"), tolerance: 0.05);
    }

    [Theory]
    [InlineData(1.0, true)]
    [InlineData(4.5, false)]
    public void A_heater_rated_above_the_level_runs_when_the_hour_has_energy_left(double usedKw, bool runs)
    {
        street.Subscribe("static", 2.5, "b1");
        street.Now = street.Now.AddMinutes(30);
        foreach (var start in street.Past(days: 1))
        {
            street.Zone.Recall("b1", TestZone.Reading(start, 1) with { ImportKwh = usedKw / 12 });
        }

        street.Report("b1", TestZone.Room(neededKwh: 2));

        Assert.Equal(runs ? 2.5 : 0, street.Plan().PowerKw("b1", "room")[0] ?? -1, tolerance: 0.01);
    }

    private static ContractChange Level(string homeId, double kw) => new() { Home = homeId, LevelKw = kw };
}
