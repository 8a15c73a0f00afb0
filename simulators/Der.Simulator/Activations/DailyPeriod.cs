using System.Globalization;
using Der.Tariffs;

namespace Der.Simulator.Activations;

/// <summary>The same hours of every day. They may run past midnight.</summary>
internal sealed record DailyPeriod(TimeOnly Start, TimeOnly End)
{
    /// <summary>Null unless the text is like 17:00-19:00, with two different times.</summary>
    public static DailyPeriod? Parse(string text) =>
        text.Split(['-', '–'], StringSplitOptions.TrimEntries) is [var from, var to]
        && (ParseTime(from), ParseTime(to)) is ({ } start, { } end)
        && start != end
            ? new DailyPeriod(start, end)
            : null;

    /// <summary>The one that starts in each of some days.</summary>
    public IEnumerable<ClockWindow> In(DateTimeOffset firstDay, int days) => Enumerable.Range(0, days)
        .Select(day => firstDay.AddDays(day) + (Start - TimeOnly.FromTimeSpan(firstDay.TimeOfDay)))
        .Select(start => new ClockWindow(start, start + (End - Start)));

    public override string ToString() => $"{Start:HH:mm}-{End:HH:mm}";

    private static TimeOnly? ParseTime(string text) =>
        TimeOnly.TryParseExact(
            text == "24:00" ? "0:00" : text, "H:mm", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : null;
}
