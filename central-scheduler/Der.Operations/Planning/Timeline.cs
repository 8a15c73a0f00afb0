using Der.Operations.Forecasting;

namespace Der.Operations.Planning;

/// <summary>Intervals of <paramref name="Length"/> are used until <paramref name="Reach"/> from the start.</summary>
internal readonly record struct Tier(TimeSpan Length, TimeSpan Reach);

/// <summary>
/// A plan's intervals: short at first and longer later. They end on the clock, so successive plans share their boundaries,
/// and are laid out in UTC, so a day of 23 or 25 hours needs no special case.
/// </summary>
internal sealed class Timeline
{
    private const int MostCuts = 100;
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    private readonly Conditions[][] samples;

    /// <param name="cuts">Further times at which an interval must end.</param>
    public Timeline(
        DateTimeOffset start, TimeSpan horizon, IEnumerable<DateTimeOffset> cuts, Almanac almanac, IReadOnlyList<Tier> tiers)
    {
        var ends = new SortedSet<DateTimeOffset>();
        for (var end = start; end < start + horizon; ends.Add(end))
        {
            var length = tiers.FirstOrDefault(tier => end - start < tier.Reach, tiers[^1]).Length;
            end = new DateTimeOffset(((end.UtcTicks / length.Ticks) + 1) * length.Ticks, TimeSpan.Zero);
        }

        var last = ends.Max;
        ends.UnionWith(cuts.Where(cut => cut > start && cut < last).Distinct().Order().Take(MostCuts));

        Start = start;
        Ends = [.. ends];
        Hours = [.. Ends.Select((end, interval) => (end - StartOf(interval)).TotalHours)];
        samples = [.. Ends.Select((end, interval) => Sample(StartOf(interval), end, almanac))];
    }

    public static IReadOnlyList<Tier> LiveTiers { get; } =
    [
        new(Quarter, TimeSpan.FromHours(2)),
        new(TimeSpan.FromMinutes(30), TimeSpan.FromHours(5)),
        new(TimeSpan.FromHours(1), TimeSpan.FromHours(16)),
        new(TimeSpan.FromHours(2), TimeSpan.MaxValue),
    ];

    public DateTimeOffset Start { get; }

    public IReadOnlyList<DateTimeOffset> Ends { get; }

    public IReadOnlyList<double> Hours { get; }

    public int Count => Ends.Count;

    public DateTimeOffset StartOf(int interval) => interval == 0 ? Start : Ends[interval - 1];

    public double HoursUntil(DateTimeOffset time) => (time - Start).TotalHours;

    /// <summary>The mean of a forecast over each interval.</summary>
    public double[] Means(Func<Conditions, double> forecast) => [.. samples.Select(interval => interval.Average(forecast))];

    /// <summary>Where the middle of each interval lies in the feeder model's shapes.</summary>
    public TimeSpan[] MiddlesSinceNewYear() => [.. samples.Select(interval => interval[interval.Length / 2].SinceNewYear)];

    /// <summary>Carries an earlier plan's means over to these intervals. Time that it does not cover counts as zero.</summary>
    public double[] Resample(Timeline earlier, Func<int, double> value)
    {
        var means = new double[Count];
        for (int target = 0, source = 0; target < Count && source < earlier.Count;)
        {
            var from = Math.Max(HoursUntil(StartOf(target)), HoursUntil(earlier.StartOf(source)));
            var to = Math.Min(HoursUntil(Ends[target]), HoursUntil(earlier.Ends[source]));
            means[target] += value(source) * Math.Max(0, to - from) / Hours[target];
            if (Ends[target] < earlier.Ends[source])
            {
                target++;
            }
            else
            {
                source++;
            }
        }

        return means;
    }

    private static Conditions[] Sample(DateTimeOffset from, DateTimeOffset to, Almanac almanac)
    {
        var count = (int)Math.Ceiling((to - from) / Quarter);
        return [.. Enumerable.Range(0, count).Select(index => almanac.At(from + ((to - from) * (index + 0.5) / count)))];
    }
}
