using Der.Operations.Activations;
using Der.Operations.Subscriptions;
using Der.Protocol;
using Der.Scheduling.Dispatch;

namespace Der.Operations.Tests;

public sealed class DispatchTests
{
    private int lastId;

    [Fact]
    public void The_cheapest_homes_that_are_reachable_willing_and_not_protected_are_switched_off()
    {
        var street = new TestZone();
        street.Subscribe(
            "energy", Asks("a1", 5), Asks("a2", 1), Asks("a3", 0) with { Protected = true }, Asks("b1", 0), Asks("big", null));
        Draw(street, 3, "a1", "a2", "a3", "b1", "big");
        street.Zone.Receive("b1", new Presence { Online = false });

        var first = street.Announce(TakeOff(2.5, minutes: 30));
        var second = street.Announce(TakeOff(2.5, minutes: 30));

        Assert.Equal(("a2", "a1"), (Assert.Single(first.Orders).Home, Assert.Single(second.Orders).Home));
        var limit = Assert.Single(street.Limits("a2").Limits);
        Assert.Equal((0, LimitScope.Controllable, street.Now.AddMinutes(30)), (limit.LimitKw, limit.Covers, limit.End));
        Assert.Contains("can give 0 kW", Assert.Throws<RefusedException>(() => street.Announce(TakeOff(1, 30))).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_run_of_dispatches_extensions_and_outages_takes_a_home_past_its_cap(bool isSeasonal)
    {
        var cap = new HourCap(12) { IsSeasonal = isSeasonal };
        var street = new TestZone(TestZone.Settings with { Reliability = new ReliabilitySettings { Cap = cap } });
        street.Subscribe("energy", Asks("a1", 0), Asks("a2", 2), Asks("a3", 9));
        street.Announce(
            new ActivationRequest { Id = "fault", Kind = ActivationKind.Outage, Start = street.Now.AddHours(-2), Minutes = 90 });
        var (random, refusals) = (new Random(3), 0);
        for (var round = 0; round < 200; round++)
        {
            Draw(street, 2, "a1", "a2", "a3");
            try
            {
                var dispatch = street.Announce(TakeOff(random.Next(1, 5), minutes: random.Next(10, 90)));
                street.Adopt(
                    street.Zone.Activations.Extend(dispatch.Request.Id, street.Now.AddMinutes(random.Next(60, 150)), street.Now));
            }
            catch (RefusedException)
            {
                refusals++;
            }

            street.Now = street.Now.AddDays(random.Next(1, 8));
        }

        var spells = street.Zone.Activations.All(street.Now)
            .SelectMany(one => one.Orders, (one, order) => (order.Home, one.Start, one.End)).ToArray();
        Assert.InRange(refusals, 20, 199);
        Assert.Contains(spells, spell => spell.Home == "a1" && spell.Start > TestZone.Evening.AddDays(400));
        Assert.All(spells, last =>
        {
            var year = spells.Where(
                spell => spell.Home == last.Home && spell.Start <= last.Start && spell.Start > last.Start.AddDays(-365));
            Assert.True(year.Sum(spell => (spell.End - spell.Start)?.TotalHours) < 12);
            var season = year.Where(spell => SeasonOf(spell.Start) == SeasonOf(last.Start));
            Assert.True(!isSeasonal || season.Sum(spell => (spell.End - spell.Start)?.TotalHours) < 3);
        });

        static int SeasonOf(DateTimeOffset time) => ((time.Year * 12) + time.Month) / 3;
    }

    [Fact]
    public void An_outage_cannot_be_recorded_twice()
    {
        var street = new TestZone();
        var outage = street.Request(ActivationKind.Outage, inHours: -3);
        street.Announce(outage);

        Assert.Throws<RefusedException>(() => street.Announce(outage with { Id = "again", Homes = ["a1"] }));
    }

    [Fact]
    [Trait("Pitfall", "L1")]
    public void A_dispatch_with_no_end_is_refused()
    {
        var refusal = Assert.Throws<RefusedException>(() => new TestZone().Announce(TakeOff(2, minutes: null)));

        Assert.Contains("needs an end", refusal.Message);
    }

    private static ContractChange Asks(string homeId, decimal? perHour) => new() { Home = homeId, PaymentPerHour = perHour };

    private static void Draw(TestZone street, double kw, params string[] homeIds) =>
        Array.ForEach(homeIds, homeId => street.Report(homeId, street.Car(neededKwh: 20, dueInHours: 10) with { PowerKw = kw }));

    private ActivationRequest TakeOff(double kw, double? minutes) =>
        new() { Id = $"off-{++lastId}", Kind = ActivationKind.Dispatch, ReductionKw = kw, Minutes = minutes };
}
