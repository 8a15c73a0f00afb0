using System.Runtime.InteropServices;
using Der.Tables.Reading;
using NodaTime;

namespace Der.Tables.Series;

/// <summary>Turns one track's local times into UTC. Of a time that occurs twice, the first in the file is the earlier.</summary>
internal sealed class LocalClock(DateTimeZone zone, Findings findings)
{
    private const int Day = ClockText.SecondsPerDay;

    private readonly HashSet<long> awaitingRepeat = [];
    private (long From, long Until, int Offset) plain;

    /// <param name="marksEnds">Then the moment of a change may be written on either clock.</param>
    public void Convert(List<Sample> samples, bool marksEnds)
    {
        var all = CollectionsMarshal.AsSpan(samples);
        var kept = 0;
        foreach (var sample in all)
        {
            if (!sample.IsLocal)
            {
                all[kept++] = sample;
            }
            else if (ToUtc(sample.Time, marksEnds) is { } utc)
            {
                all[kept++] = sample with { Time = utc, IsLocal = false };
            }
            else if (sample.Value != 0)
            {
                findings.Add(Oddity.SkippedTime, ToUtc(sample.Time - Day, marksEnds) + Day ?? sample.Time);
            }
        }

        CollectionsMarshal.SetCount(samples, kept);
    }

    /// <summary>
    /// Moves times that run from 1 to 24 to the starts of their intervals. Exports number the short and the long day in
    /// several ways, so a whole such day is simply counted through.
    /// </summary>
    public void CountThroughDays(List<Sample> samples, int stepSeconds)
    {
        var all = CollectionsMarshal.AsSpan(samples);
        for (int first = 0, next = 0; first < all.Length; first = next)
        {
            var day = (all[first].Time - 1) / Day;
            while (next < all.Length && (all[next].Time - 1) / Day == day)
            {
                all[next++].Time -= stepSeconds;
            }

            var (start, end) = (StartOf(day), StartOf(day + 1));
            if (all[first].IsLocal && end - start != Day && end - start == (long)(next - first) * stepSeconds)
            {
                for (var index = first; index < next; index++)
                {
                    all[index] = new Sample(start + ((long)(index - first) * stepSeconds), all[index].Value);
                }
            }
        }
    }

    private static LocalDateTime LocalAt(long seconds) => Instant.FromUnixTimeSeconds(seconds).InUtc().LocalDateTime;

    private long StartOf(long day) => zone.AtLeniently(LocalAt(day * Day)).ToInstant().ToUnixTimeSeconds();

    private long? ToUtc(long local, bool marksEnds)
    {
        if (local >= plain.From && local < plain.Until)
        {
            return local - plain.Offset;
        }

        var mapping = zone.MapLocal(LocalAt(local));
        var (early, late) = (mapping.EarlyInterval, mapping.LateInterval);
        var earlyUtc = local - early.WallOffset.Seconds;
        switch (mapping.Count)
        {
            case 0:
                return marksEnds && earlyUtc == early.End.ToUnixTimeSeconds() ? earlyUtc : null;
            case 2:
                var isRepeat = awaitingRepeat.Remove(local) || !awaitingRepeat.Add(local);
                return isRepeat ? local - late.WallOffset.Seconds : earlyUtc;
            default:
                // Within a day of a change, each time is looked up.
                var from = early.HasStart ? early.Start.ToUnixTimeSeconds() + Day : long.MinValue;
                plain = (from, early.HasEnd ? early.End.ToUnixTimeSeconds() - Day : long.MaxValue, early.WallOffset.Seconds);
                return earlyUtc;
        }
    }
}
