using NodaTime;

namespace Der.Tariffs;

/// <param name="Charge">An index into <see cref="Tariff.PeakCharges"/>.</param>
/// <param name="Kw">The window's mean power times its weight.</param>
public sealed record Peak(int Charge, DateTimeOffset WindowStart, double Kw);

/// <param name="LevelKw">Mean power in the present window up to which the bill does not rise.</param>
/// <param name="CostOfNextKw">What one kW more would add.</param>
public sealed record PeakTarget(double LevelKw, decimal CostOfNextKw);

/// <summary>The few windows that a peak tariff's bills still depend on. It can be stored as JSON.</summary>
public sealed record PeakMemory(IReadOnlyList<Peak> Peaks)
{
    public static PeakMemory Empty { get; } = new([]);

    /// <summary>
    /// Notes a window's mean import. Noting a window again, or out of order, is harmless: the higher value stays.
    /// </summary>
    public PeakMemory Record(Tariff tariff, DateTimeOffset timeInWindow, double meanKw)
    {
        if (!double.IsFinite(meanKw))
        {
            return this;
        }

        var start = tariff.WindowAt(timeInWindow).Start;
        var time = tariff.TimeAt(start);
        var month = time.Local.Date.ToYearMonth();
        var peaks = Peaks.ToList();
        foreach (var (index, charge) in tariff.PeakCharges.Index().Where(entry => entry.Item.WeightAt(time) > 0))
        {
            // One month more than is billed is kept, so that last month can still be billed in this one.
            var forgetBefore = tariff.SpanOf(month.PlusMonths(-charge.AverageMonths)).Start;
            peaks.RemoveAll(peak => peak.Charge == index && peak.WindowStart < forgetBefore);

            var rivals = Of(tariff, index, month);
            peaks.RemoveAll(rivals.Contains);
            rivals.Add(new Peak(index, start, Math.Max(0, meanKw) * charge.WeightAt(time)));
            var highestFirst = rivals.OrderByDescending(peak => peak.Kw).ThenBy(peak => peak.WindowStart);
            peaks.AddRange(highestFirst.DistinctBy(peak => SlotOf(tariff, charge, peak.WindowStart)).Take(charge.Count));
        }

        return new PeakMemory(peaks);
    }

    /// <summary>
    /// The level worth keeping to in the window at a time. Null if no power in that window would raise the bill.
    /// </summary>
    /// <param name="expectedKw">
    /// The peak that the month will reach whatever is done. Without it, the level on the first of a month would be zero.
    /// </param>
    public PeakTarget? TargetAt(Tariff tariff, DateTimeOffset time, double expectedKw = 0)
    {
        var start = tariff.WindowAt(time).Start;
        var local = tariff.TimeAt(start);
        var outlooks = tariff.PeakCharges.Index()
            .Where(entry => entry.Item.WeightAt(local) > 0)
            .Select(entry => OutlookOf(entry.Index, entry.Item))
            .ToList();
        var levelKw = outlooks.Select(outlook => outlook.FreeKw()).DefaultIfEmpty(double.PositiveInfinity).Min();
        return double.IsFinite(levelKw)
            ? new PeakTarget(levelKw, outlooks.Sum(outlook => outlook.CostWith(levelKw + 1) - outlook.CostWith(levelKw)))
            : null;

        PeakOutlook OutlookOf(int index, PeakCharge charge)
        {
            var slot = SlotOf(tariff, charge, start);
            var inSlot = Of(tariff, index, local.Local.Date.ToYearMonth())
                .ToLookup(peak => SlotOf(tariff, charge, peak.WindowStart) == slot, peak => peak.Kw);
            return new PeakOutlook(charge, charge.WeightAt(local), inSlot[true].FirstOrDefault(), inSlot[false], expectedKw);
        }
    }

    /// <summary>The kW that a charge bills for a month: the mean of the monthly measures that it covers.</summary>
    internal double BilledKw(Tariff tariff, int index, YearMonth month)
    {
        var charge = tariff.PeakCharges[index];
        return Enumerable.Range(0, charge.AverageMonths)
            .Select(monthsAgo => Of(tariff, index, month.PlusMonths(-monthsAgo)))
            .Where((peaks, monthsAgo) => monthsAgo == 0 || peaks.Count > 0)
            .Average(peaks => charge.MeasureKw([.. peaks.Select(peak => peak.Kw)]));
    }

    /// <summary>Windows of one slot give only one peak between them.</summary>
    private static long SlotOf(Tariff tariff, PeakCharge charge, DateTimeOffset start) =>
        charge.OnePerDay ? tariff.TimeAt(start).Local.Day : start.UtcTicks;

    private List<Peak> Of(Tariff tariff, int charge, YearMonth month)
    {
        var span = tariff.SpanOf(month);
        return [.. Peaks.Where(peak => peak.Charge == charge && span.Start <= peak.WindowStart && peak.WindowStart < span.End)];
    }
}
