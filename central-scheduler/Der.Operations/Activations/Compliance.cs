using Der.Protocol;

namespace Der.Operations.Activations;

public enum Verdict
{
    /// <summary>Readings are missing or estimated, or the home cannot be reached. Late readings may yet settle it.</summary>
    Unknown,

    /// <summary>No whole five-minute period of the activation has passed.</summary>
    Pending,
    Kept,

    /// <summary>Over the limit, but only in windows in which the load that no agent controls was over it too.</summary>
    Unavoidable,
    Over,
}

/// <summary>What one home's meter says about its order. Figures are null where nothing was measured.</summary>
/// <param name="WorstKw">The highest mean of any of the limit's windows, in the quantity that the limit covers.</param>
/// <param name="ExcessKwh">Above the limit, summed over the windows.</param>
/// <param name="NetKw">The home's mean import less export.</param>
/// <param name="Coverage">The share of the time so far that was measured.</param>
internal sealed record Compliance(Verdict Verdict, double? WorstKw, double? ExcessKwh, double? NetKw, double Coverage)
{
    // A meter's own accuracy, and a device that takes some seconds to obey.
    private const double ToleranceShare = 0.01;
    private const double ToleranceKw = 0.05;

    /// <param name="readings">Those of the whole periods between <paramref name="from"/> and <paramref name="to"/>.</param>
    public static Compliance Judge(PowerLimit limit, IEnumerable<Reading> readings, DateTimeOffset from, DateTimeOffset to)
    {
        if (to <= from)
        {
            return new Compliance(Verdict.Pending, null, null, null, 0);
        }

        var measured = readings.Where(reading => !reading.Estimated && LimitedKwh(limit, reading) is not null).ToArray();
        var window = TimeSpan.FromSeconds(Math.Max(limit.AveragingSeconds, Reading.Period.TotalSeconds));
        var windows = measured
            .GroupBy(reading => reading.Start.RoundDown(window))
            .Select(group => Measure(limit, [.. group], CoveredHours(limit, group.Key, group.Key + window)))
            .ToArray();
        var coverage = measured.Length * Reading.Period / (to - from);
        var verdict = windows.Select(one => one.Verdict).DefaultIfEmpty(Verdict.Kept).Max();
        return measured.Length == 0
            ? new Compliance(Verdict.Unknown, null, null, null, 0)
            : new Compliance(
                verdict != Verdict.Over && coverage < 1 ? Verdict.Unknown : verdict,
                windows.Max(one => one.MeanKw),
                windows.Sum(one => one.ExcessKwh),
                measured.Average(reading => reading.ImportKwh - reading.ExportKwh) / Reading.Period.TotalHours,
                coverage);
    }

    // A window that is measured only in part is held against its whole budget, so that nobody is accused on a guess.
    private static (Verdict Verdict, double MeanKw, double ExcessKwh) Measure(PowerLimit limit, Reading[] readings, double hours)
    {
        var usedKwh = readings.Sum(reading => LimitedKwh(limit, reading) ?? 0);
        var allowedKwh = ((limit.LimitKw * (1 + ToleranceShare)) + ToleranceKw) * hours;
        var isOnConnection = limit is { Covers: LimitScope.Connection, Direction: FlowDirection.Import };
        var fixedKwh = isOnConnection ? readings.Sum(reading => reading.UncontrolledKwh - (reading.PvKwh ?? 0)) : 0;
        var meanKw = usedKwh / (readings.Length * Reading.Period.TotalHours);
        return usedKwh <= allowedKwh
            ? (Verdict.Kept, meanKw, 0)
            : (fixedKwh > limit.LimitKw * hours ? Verdict.Unavoidable : Verdict.Over, meanKw, usedKwh - (limit.LimitKw * hours));
    }

    private static double CoveredHours(PowerLimit limit, DateTimeOffset start, DateTimeOffset end) =>
        ((limit.End < end ? limit.End.Value : end) - (limit.Start > start ? limit.Start : start)).TotalHours;

    private static double? LimitedKwh(PowerLimit limit, Reading reading) => limit switch
    {
        { Direction: FlowDirection.Export } => reading.ExportKwh,
        { Covers: LimitScope.Connection } => reading.ImportKwh,
        { Devices: not null } => reading.NamedDevicesKwh,
        _ => Math.Max(0, reading.ImportKwh - reading.ExportKwh - reading.UncontrolledKwh + (reading.PvKwh ?? 0)),
    };
}
