using System.Diagnostics.CodeAnalysis;
using Der.Home.Clock;
using Der.Protocol;
using Der.Tariffs;

namespace Der.Home.Costs;

/// <summary>Keeps the present month's record under one tariff, and the peaks that follow from it.</summary>
internal sealed class MonthLog(Tariff tariff, MonthRecord? record, HomeBill? lastBill)
{
    public Tariff Tariff => tariff;

    public MonthRecord? Record { get; private set; } = record;

    public HomeBill? LastBill { get; private set; } = lastBill;

    public PeakMemory Peaks { get; private set; } = record?.Bill(tariff).Peaks ?? PeakMemory.Empty;

    public HomeBill? BillSoFar() => Record is null ? null : new HomeBill(Record.Start, tariff.Currency, Record.Bill(tariff));

    public void Add(Reading reading)
    {
        var month = tariff.SpanOf(tariff.TimeAt(reading.Start).Local.Date.ToYearMonth());
        if (Record is null || Record.Start != month.Start)
        {
            TurnTo(month.Start);
        }

        Record = Record.With(reading);
        if (tariff.PeakCharges.Count > 0)
        {
            Peaks = Peaks.Record(tariff, reading.Start, Record.MeanKw(tariff.WindowAt(reading.Start)));
        }
    }

    /// <param name="level">With no start of its own, it counts from now, or for the whole month if it is the first.</param>
    public void NoteLevel(SubscribedLevel level, DateTimeOffset now)
    {
        var last = Record?.Levels.LastOrDefault();
        if (Record is null || level == last || (last is not null && level == last with { From = default }))
        {
            return;
        }

        var dated = level.From == default && !Record.Levels.IsEmpty ? level with { From = now } : level;
        Record = Record with { Levels = Record.Levels.RemoveAll(earlier => earlier.From >= dated.From).Add(dated) };
    }

    /// <summary>Only what has passed is noted, since the rest may be cancelled.</summary>
    public void NoteActivation(PowerLimit limit, DateTimeOffset now)
    {
        var passed = new ClockWindow(limit.Start, TimeMath.Min(now, limit.End ?? now));
        if (Record is not null && passed.End > TimeMath.Max(Record.Start, passed.Start)
            && !Record.Activations.Exists(known => known.Start == passed.Start && known.End >= passed.End))
        {
            Record = Record with { Activations = Record.Activations.RemoveAll(known => known.Start == passed.Start).Add(passed) };
        }
    }

    [MemberNotNull(nameof(Record))]
    private void TurnTo(DateTimeOffset monthStart)
    {
        LastBill = Record?.Start < monthStart ? BillSoFar() : LastBill;
        Record = new MonthRecord(monthStart)
        {
            Levels = [.. Record?.Levels.TakeLast(1) ?? []],
            Activations = [.. Record?.Activations.Where(activation => activation.End > monthStart) ?? []],
            EarlierPeaks = Peaks,
        };
    }
}
