using Der.Studies.Tariffs;
using Der.Tables.Series;
using Der.Tariffs;
using static Der.Tariffs.SubscriptionKind;

namespace Der.Studies.Tests.Tariffs;

/// <summary>Two "years" of six hours, small enough to price with a pencil.</summary>
public class ByHandTests
{
    private static readonly int[][] Home = [[1, 2, 4, 3, 1, 5], [2, 2, 3, 6, 2, 1]];
    private static readonly int[][] Neighbour = [[2, 2, 4, 5, 1, 1], [1, 1, 2, 4, 3, 2]];

    [Theory]
    [InlineData(Static, new[] { 0 }, 3, 11.21, 0, 11.21, 0, 3)]
    [InlineData(Static, new[] { 1 }, 2, 11.26, 0, 11.16, 0, 2)]
    [InlineData(Static, new[] { 0, 1 }, 2, 11.26, 0, 11.16, 0, 2)]
    [InlineData(Dynamic, new[] { 0 }, 2.7428, 26.6015, 3.8122, 26.5841, 12.5891, 3)]
    [InlineData(Dynamic, new[] { 1 }, 0, 10.09, 28.7906, 10.10, 26.2601, 0)]
    [InlineData(Dynamic, new[] { 0, 1 }, 2.5497, 25.4392, 5.0820, 25.4237, 13.5437, 2)]
    [InlineData(Financial, new[] { 0 }, 3, 33.16, 0, 43.16, 0, 3)]
    [InlineData(Financial, new[] { 1 }, 0, 45.16, 0, 40.16, 0, 0)]
    [InlineData(Financial, new[] { 0, 1 }, 3, 33.16, 0, 43.16, 0, 3)]
    public void The_level_and_both_bills_are_those_found_by_hand(
        SubscriptionKind kind,
        int[] knownYears,
        double levelKw,
        double money1,
        double pain1,
        double money2,
        double pain2,
        double wholeKw)
    {
        var offer = OfferOf(kind);
        var outlook = new Outlook([.. knownYears.Select(year => (YearOf(kind, year), 0.5))]);

        var bestKw = outlook.BestKw(offer);

        var (first, second) = (YearOf(kind, 0).CostOf(offer, bestKw), YearOf(kind, 1).CostOf(offer, bestKw));
        Assert.Equal(levelKw, bestKw, 0.001);
        Assert.Equal([money1, pain1, money2, pain2], [first.Money, first.Discomfort, second.Money, second.Discomfort], (a, b) =>
            Math.Abs(a - b) < 0.001);
        Assert.Equal(wholeKw, outlook.BestKw(offer with { Levels = new LevelRules { StepKw = 1 } }));
    }

    [Theory]
    [InlineData(Static)]
    [InlineData(Dynamic)]
    [InlineData(Financial)]
    public void No_other_level_is_cheaper_than_the_advised_one(SubscriptionKind kind)
    {
        var random = new Random(3);
        for (var trial = 0; trial < 40; trial++)
        {
            var outlook = new Outlook((RandomYear(), random.NextDouble()), (RandomYear(), random.NextDouble()));
            var offer = OfferOf(kind) with { PerKwYear = OfferOf(kind).PerKwYear * 8 * random.NextDouble() };

            var best = outlook.Expected(offer, outlook.BestKw(offer)).Total;

            Assert.All(Enumerable.Range(0, 90), tenths =>
                Assert.True(best <= outlook.Expected(offer, tenths / 10.0).Total + 0.001));
        }

        Scenario RandomYear() =>
            new(Enumerable.Range(0, 37).Select(_ => random.Next(800_000)).ToArray(), 1, 500, 8, new CutLoadValue());
    }

    private static Offer OfferOf(SubscriptionKind kind) =>
        new(
            kind,
            new EnergyPrices(10, 0.01),
            kind == Static ? 0.25 : 6,
            kind switch
            {
                Static => 0.11,
                Financial => 5.01,
                _ => 0,
            },
            new LevelRules());

    private static Scenario YearOf(SubscriptionKind kind, int year)
    {
        var counted = Home[year].Where((kw, hour) => kind == Static || kw + Neighbour[year][hour] > 7);
        return new Scenario(
            counted.Select(kw => kw * (int)LoadSeries.UnitsPerKwh).ToArray(),
            1,
            Home[year].Sum(),
            Home[year].Max(),
            new CutLoadValue());
    }
}
