using System.Globalization;
using System.Text.RegularExpressions;
using Der.Input.Documents;
using NodaTime;
using NodaTime.Text;

namespace Der.Cli.Operate;

/// <summary>Reads and shows times as an operator does: by the zone's local clock.</summary>
internal sealed partial class ZoneClock(DateTimeZone zone, DateTimeOffset now)
{
    public const string Forms = "17:00, 2027-01-15T17:00 or 2027-01-15T16:00Z";

    // With no end given, a time of day this far back still means today.
    private static readonly TimeSpan Grace = TimeSpan.FromHours(1);
    private static readonly LocalTimePattern TimeOfDay = LocalTimePattern.CreateWithInvariantCulture("H:mm");
    private static readonly ZonedDateTimePattern Shown =
        ZonedDateTimePattern.CreateWithInvariantCulture("ddd uuuu-MM-dd HH:mm x", zoneProvider: null);

    private static readonly string[] LocalFormats = ["yyyy-MM-dd'T'H:mm", "yyyy-MM-dd'T'H:mm:ss", "yyyy-MM-dd"];
    private static readonly string[] OffsetFormats = ["yyyy-MM-dd'T'H:mmzzz", "yyyy-MM-dd'T'H:mm:ss.FFFFFFFzzz"];

    public DateTimeZone Zone => zone;

    public DateTimeOffset Now => now;

    public YearMonth Month => DateOf(now).ToYearMonth();

    /// <summary>Such as 90m, 2h or 1h30m. Null if it is none of those.</summary>
    public static TimeSpan? ParseDuration(string text)
    {
        var match = DurationPattern().Match(text);
        var minutes = (Part("hours") * 60) + Part("minutes");
        return minutes > 0 ? TimeSpan.FromMinutes(minutes) : null;

        double Part(string name) =>
            match.Groups[name].Success ? double.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture) : 0;
    }

    public string Show(DateTimeOffset? time) =>
        time is { } known ? Shown.Format(Instant.FromDateTimeOffset(known).InZone(zone)) : "";

    public DateTimeOffset StartOf(YearMonth month) => zone.AtStartOfDay(month.OnDayOfMonth(1)).ToInstant().ToDateTimeOffset();

    /// <summary>A time of day means the first that comes after <paramref name="after"/>.</summary>
    /// <exception cref="Complaint">The text is no time.</exception>
    public DateTimeOffset Read(string option, string text, DateTimeOffset after) =>
        Occurrences(option, text, after) is [var only] ? only : Occurrences(option, text, after).First(time => time > after);

    /// <summary>Times of day mean the first such period that is not over, or for what is past the last that is.</summary>
    public (DateTimeOffset? Start, DateTimeOffset? End) ReadPeriod(string? from, string? until, TimeSpan? length, bool isPast)
    {
        if (from is null)
        {
            return (null, until is null ? null : Read("--until", until, now));
        }

        var periods = Occurrences("--from", from, now)
            .Select(start => (Start: start, End: until is null ? (DateTimeOffset?)null : Read("--until", until, start)))
            .ToList();
        return isPast
            ? periods.LastOrDefault(IsOver, periods[0])
            : periods.FirstOrDefault(period => !IsOver(period), periods[^1]);

        bool IsOver((DateTimeOffset Start, DateTimeOffset? End) period) =>
            (period.End ?? period.Start + (length ?? Grace)) <= now;
    }

    [GeneratedRegex(@"^(?:(?<hours>[0-9]{1,5}(?:\.[0-9]{1,6})?) ?h)? ?(?:(?<minutes>[0-9]{1,6}) ?m(?:in)?)?$")]
    private static partial Regex DurationPattern();

    private LocalDate DateOf(DateTimeOffset time) => Instant.FromDateTimeOffset(time).InZone(zone).Date;

    // Of a time that the clock shows twice the first is meant, and one that it skips moves on by the gap.
    private DateTimeOffset Resolve(LocalDateTime local) => zone.AtLeniently(local).ToInstant().ToDateTimeOffset();

    private List<DateTimeOffset> Occurrences(string option, string text, DateTimeOffset around)
    {
        var plain = text.Trim().Replace(' ', 'T').Replace("Z", "+00:00");
        if (TimeOfDay.Parse(plain == "24:00" ? "0:00" : plain) is { Success: true } clock)
        {
            return [.. Enumerable.Range(-2, 4).Select(days => Resolve(DateOf(around).PlusDays(days) + clock.Value))];
        }

        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact(plain, LocalFormats, culture, DateTimeStyles.None, out var local) && IsPlausible(local.Year))
        {
            return [Resolve(LocalDateTime.FromDateTime(local))];
        }

        return DateTimeOffset.TryParseExact(plain, OffsetFormats, culture, DateTimeStyles.None, out var time)
            && IsPlausible(time.Year)
            ? [time]
            : throw new Complaint($"{option} must be a time such as {Forms}, but is {Wording.Quote(text)}.");

        static bool IsPlausible(int year) => year is >= 2000 and < 2200;
    }
}
