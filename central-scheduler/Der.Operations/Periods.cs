using Der.Tariffs;

namespace Der.Operations;

internal static class Periods
{
    /// <summary>Joins steps of equal length, given by their ascending starts, wherever one follows another.</summary>
    public static IEnumerable<ClockWindow> Runs(this IEnumerable<DateTimeOffset> starts, TimeSpan step) => starts
        .Index()
        .GroupBy(entry => entry.Item - (entry.Index * step), entry => entry.Item)
        .Select(run => new ClockWindow(run.First(), run.Last() + step));

    /// <summary>The start of the window on the UTC clock that holds the time.</summary>
    public static DateTimeOffset RoundDown(this DateTimeOffset time, TimeSpan window) =>
        time.ToUniversalTime().AddTicks(-(time.UtcTicks % window.Ticks));
}
