namespace Der.Tariffs;

/// <summary>A month's readings, added up into the tariff's clock windows.</summary>
internal sealed class WindowTotals
{
    private readonly List<ClockWindow> activations = [];

    public WindowTotals(Tariff tariff, MeteredMonth month)
    {
        var span = tariff.SpanOf(month.Month);
        Merge(month.Activations.Select(activation => activation.Within(span)));
        foreach (var reading in month.Readings.Where(reading => double.IsFinite(reading.ImportKwh)))
        {
            var inMonth = new ClockWindow(reading.Start, reading.Start + reading.Length).Within(span);
            for (var time = inMonth.Start; time < inMonth.End;)
            {
                var window = tariff.WindowAt(time);
                Add(reading, window, window.Within(inMonth));
                HasCoarseReadings |= reading.Length > tariff.Window;
                time = window.End;
            }
        }
    }

    public SortedDictionary<DateTimeOffset, (decimal Kwh, decimal ActivatedKwh)> ByStart { get; } = [];

    public decimal EstimatedKwh { get; private set; }

    public TimeSpan Covered { get; private set; }

    public bool HasCoarseReadings { get; }

    public TimeSpan ActivatedPartOf(ClockWindow window) =>
        TimeSpan.FromTicks(activations.Sum(activation => activation.Within(window).Length.Ticks));

    private void Add(MeteredEnergy reading, ClockWindow window, ClockWindow part)
    {
        var readingKwh = Amounts.Exact(Math.Max(0, reading.ImportKwh));
        var (kwh, activatedKwh) = ByStart.GetValueOrDefault(window.Start);
        ByStart[window.Start] = (kwh + EnergyIn(part.Length), activatedKwh + EnergyIn(ActivatedPartOf(part)));
        EstimatedKwh += reading.IsEstimated ? EnergyIn(part.Length) : 0;
        Covered += part.Length;

        decimal EnergyIn(TimeSpan time) => Math.Round(readingKwh * time.Ticks / reading.Length.Ticks, 2 * Amounts.Decimals);
    }

    private void Merge(IEnumerable<ClockWindow> spans)
    {
        foreach (var span in spans.Where(span => span.Length > TimeSpan.Zero).OrderBy(span => span.Start))
        {
            if (activations is not [.., var last] || span.Start > last.End)
            {
                activations.Add(span);
            }
            else if (span.End > last.End)
            {
                activations[^1] = last with { End = span.End };
            }
        }
    }
}
