using System.Collections.Immutable;
using Der.Protocol;
using Der.Tariffs;

namespace Der.Home.Costs;

/// <summary>All that a month's bill depends on. It holds the very readings that the DSO is sent.</summary>
public sealed record MonthRecord(DateTimeOffset Start)
{
    /// <summary>For each five minutes from the start. Null where there is no reading.</summary>
    public ImmutableList<double?> ImportKwh { get; init; } = [];

    /// <summary>The places in <see cref="ImportKwh"/> of the estimates.</summary>
    public ImmutableHashSet<int> Estimated { get; init; } = [];

    public ImmutableList<SubscribedLevel> Levels { get; init; } = [];

    public ImmutableList<ClockWindow> Activations { get; init; } = [];

    public PeakMemory EarlierPeaks { get; init; } = PeakMemory.Empty;

    internal MonthRecord With(Reading reading)
    {
        var index = IndexOf(reading.Start);
        var padded = ImportKwh.AddRange(Enumerable.Repeat<double?>(null, Math.Max(0, index + 1 - ImportKwh.Count)));
        return this with
        {
            ImportKwh = padded.SetItem(index, reading.ImportKwh),
            Estimated = reading.Estimated ? Estimated.Add(index) : Estimated.Remove(index),
        };
    }

    /// <summary>The mean import over a window, or over the readings that it is part of.</summary>
    internal double MeanKw(ClockWindow window)
    {
        var (first, count) = (IndexOf(window.Start), (int)Math.Ceiling(window.Length / Reading.Period));
        var kwh = Enumerable.Range(first, count).Sum(index => ImportKwh.ElementAtOrDefault(index) ?? 0);
        return kwh / (count * Reading.Period).TotalHours;
    }

    internal Bill Bill(Tariff tariff)
    {
        var readings = ImportKwh.Index()
            .Where(entry => entry.Item is not null)
            .Select(entry => new MeteredEnergy(
                Start + (entry.Index * Reading.Period), Reading.Period, entry.Item!.Value, Estimated.Contains(entry.Index)));
        var month = new MeteredMonth(tariff.TimeAt(Start).Local.Date.ToYearMonth(), readings);
        return tariff.Bill(month with { Levels = Levels, Activations = Activations, EarlierPeaks = EarlierPeaks });
    }

    private int IndexOf(DateTimeOffset time) => (int)((time - Start) / Reading.Period);
}

/// <summary>A month's grid bill, as the home works it out. The fixed and capacity charges are those of the whole month.</summary>
public sealed record HomeBill(DateTimeOffset MonthStart, string Currency, Bill Bill);
