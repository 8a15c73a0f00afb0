using Der.Operations.Forecasting;
using Der.Operations.Planning;
using NodaTime;

namespace Der.Operations.Tests;

public sealed class TimelineTests
{
    private static readonly Almanac Almanac = new(TestZone.Oslo);
    private static readonly Tier[] QuarterHours = [new(TimeSpan.FromMinutes(15), TimeSpan.MaxValue)];

    [Theory]
    [Trait("Pitfall", "T1")]
    [InlineData(3, 28, 0, 92, 23)]
    [InlineData(3, 28, 1, 92, 23)]
    [InlineData(10, 31, 0, 100, 25)]
    [InlineData(10, 31, 1, 100, 25)]
    public void The_days_on_which_clocks_change_have_23_and_25_hours(int month, int day, int daysAhead, int slots, double kwh)
    {
        var date = new LocalDate(2027, month, day);
        var (start, dayStart, dayEnd) = (Midnight(date.PlusDays(-daysAhead)), Midnight(date), Midnight(date.PlusDays(1)));
        var oneKilowatt = new LoadForecast(_ => 1, TimeSpan.FromHours(1));

        var timeline = new Timeline(start, dayEnd - start, [], Almanac, QuarterHours);

        var forecastKw = timeline.Means(oneKilowatt.PredictKw);
        var thatDay = Enumerable.Range(0, timeline.Count).Where(interval => timeline.StartOf(interval) >= dayStart).ToArray();
        Assert.Equal(slots, thatDay.Length);
        Assert.All(timeline.Hours, hours => Assert.Equal(0.25, hours));
        Assert.Equal(kwh, thatDay.Sum(interval => forecastKw[interval] * timeline.Hours[interval]), tolerance: 1e-9);
    }

    [Fact]
    public void Live_intervals_grow_and_end_on_quarter_hours_and_on_cuts()
    {
        var (start, cut) = (TestZone.Evening.AddMinutes(7), TestZone.Evening.AddMinutes(500));

        DateTimeOffset[] cuts = [cut, start.AddDays(-1), start.AddDays(9)];
        var timeline = new Timeline(start, TimeSpan.FromHours(24), cuts, Almanac, Timeline.LiveTiers);

        Assert.Equal(TestZone.Evening.AddMinutes(15), timeline.Ends[0]);
        Assert.Equal([cut], timeline.Ends.Where(end => end.Minute % 15 != 0));
        Assert.Equal(2, timeline.Hours[^1]);
        Assert.InRange(timeline.Hours.Sum(), 24, 26);
    }

    [Fact]
    public void Carrying_a_plan_over_to_other_intervals_keeps_its_energy()
    {
        var earlier = new Timeline(TestZone.Evening, TimeSpan.FromHours(24), [], Almanac, Timeline.LiveTiers);
        var later = new Timeline(TestZone.Evening.AddMinutes(95), TimeSpan.FromHours(24), [], Almanac, Timeline.LiveTiers);

        var resampled = later.Resample(earlier, interval => interval == 15 ? 4 : 0);

        Assert.Equal(4 * earlier.Hours[15], resampled.Zip(later.Hours, (kw, hours) => kw * hours).Sum(), tolerance: 1e-9);
    }

    private static DateTimeOffset Midnight(LocalDate date) => TestZone.Oslo.AtStartOfDay(date).ToDateTimeOffset();
}
