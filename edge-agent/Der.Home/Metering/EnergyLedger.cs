using Der.Home.Clock;
using Der.Protocol;

namespace Der.Home.Metering;

/// <param name="ControlledKwh">Drawn by the controlled devices, less what they produced.</param>
/// <param name="GuessedKwh">What may have been imported in the part that was not seen.</param>
public readonly record struct LedgerMinute(
    DateTimeOffset Start, double SeenHours, double ImportKwh, double ExportKwh, double ControlledKwh, double GuessedKwh);

/// <summary>The last hour's energy, minute by minute, from which the use in any limit's window can be read.</summary>
internal sealed class EnergyLedger(IEnumerable<LedgerMinute> remembered)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Kept = TimeSpan.FromMinutes(62);
    private static readonly TimeSpan TidyPeriod = TimeSpan.FromMinutes(10);

    private readonly Dictionary<DateTimeOffset, LedgerMinute> minutes = remembered.ToDictionary(minute => minute.Start);
    private DateTimeOffset tidiedAt;

    public IReadOnlyList<LedgerMinute> Minutes => [.. minutes.Values];

    /// <param name="fillsGap">It takes the place of what was guessed for that time.</param>
    public void Book(DateTimeOffset end, Energy energy, bool fillsGap)
    {
        foreach (var (start, part) in energy.Over(TimeMath.Min(energy.Duration, Kept)).Split(end, Minute))
        {
            var minute = MinuteAt(start);
            var unseenHours = Math.Max(part.Duration.TotalHours, Minute.TotalHours - minute.SeenHours);
            minutes[start] = minute with
            {
                SeenHours = minute.SeenHours + part.Duration.TotalHours,
                ImportKwh = minute.ImportKwh + part.ImportKwh,
                ExportKwh = minute.ExportKwh + part.ExportKwh,
                ControlledKwh = minute.ControlledKwh + part.ImportKwh - part.ExportKwh - part.UncontrolledKwh,
                GuessedKwh = minute.GuessedKwh * (fillsGap ? 1 - (part.Duration.TotalHours / unseenHours) : 1),
            };
        }
    }

    public void Guess(DateTimeOffset from, DateTimeOffset to, double importKw)
    {
        var duration = TimeMath.Min(to - from, Kept);
        var guess = new Energy { Duration = duration, ImportKwh = Math.Max(0, importKw) * duration.TotalHours };
        foreach (var (start, part) in guess.Split(to, Minute))
        {
            var minute = MinuteAt(start);
            minutes[start] = minute with { GuessedKwh = minute.GuessedKwh + part.ImportKwh };
        }
    }

    public void ForgetAllButLastHour(DateTimeOffset now)
    {
        if ((now - tidiedAt).Duration() < TidyPeriod)
        {
            return;
        }

        tidiedAt = now;
        foreach (var start in minutes.Keys)
        {
            if (start > now || start < now - Kept)
            {
                minutes.Remove(start);
            }
        }
    }

    /// <summary>For when the clock has been set: the energy is as recent as it was.</summary>
    public void Shift(TimeSpan jump)
    {
        var before = Minutes;
        minutes.Clear();
        foreach (var minute in before)
        {
            var start = TimeMath.Floor(minute.Start + jump, Minute);
            minutes[start] = minute with { Start = start };
        }
    }

    /// <param name="unseenKw">Unseen time counts at no less than this, so that it earns no credit. Null leaves it out.</param>
    public double UsedKwh(DateTimeOffset from, DateTimeOffset now, FlowDirection direction, LimitScope covers, double? unseenKw)
    {
        var (seenHours, seenKwh, guessedKwh) = (0.0, 0.0, 0.0);
        foreach (var minute in minutes.Values)
        {
            var end = TimeMath.Min(minute.Start + Minute, now);
            if (end > from && end > minute.Start)
            {
                var share = (end - TimeMath.Max(minute.Start, from)) / (end - minute.Start);
                seenHours += share * minute.SeenHours;
                seenKwh += share * KwhOf(minute, direction, covers);
                guessedKwh += direction == FlowDirection.Import ? share * minute.GuessedKwh : 0;
            }
        }

        var unseenHours = Math.Max(0, (now - from).TotalHours - seenHours);
        return unseenKw is { } kw ? seenKwh + Math.Max(guessedKwh, kw * unseenHours) : seenKwh;
    }

    private static double KwhOf(LedgerMinute minute, FlowDirection direction, LimitScope covers) => (direction, covers) switch
    {
        (FlowDirection.Import, LimitScope.Connection) => minute.ImportKwh,
        (FlowDirection.Import, _) => Math.Max(0, minute.ControlledKwh),
        (_, LimitScope.Connection) => minute.ExportKwh,
        _ => Math.Max(0, -minute.ControlledKwh),
    };

    private LedgerMinute MinuteAt(DateTimeOffset start) => minutes.GetValueOrDefault(start) with { Start = start };
}
