using NodaTime;
using NodaTime.TimeZones;

namespace Der.Home.Jobs;

/// <summary>Local times of day, such as a car's usual departure.</summary>
internal sealed class DailyTimes(IReadOnlyList<LocalTime> times, DateTimeZone zone)
{
    // On the nights when the clocks change, a deadline errs towards being early.
    private static readonly ZoneLocalMappingResolver Resolver =
        Resolvers.CreateMappingResolver(Resolvers.ReturnEarlier, Resolvers.ReturnStartOfIntervalAfter);

    public DateTimeOffset NextAfter(DateTimeOffset now)
    {
        var today = Instant.FromDateTimeOffset(now).InZone(zone).Date;
        LocalDate[] days = [today, today.PlusDays(1), today.PlusDays(2)];
        return days
            .SelectMany(day => times.Select(time => zone.ResolveLocal(day.At(time), Resolver).ToInstant().ToDateTimeOffset()))
            .Where(instant => instant > now)
            .Min();
    }
}
