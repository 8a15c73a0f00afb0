using Der.Home.Clock;
using Der.Home.Control;
using Der.Home.Limits;
using Der.Home.Settings;
using Der.Input;
using Der.Protocol;
using Der.Tariffs;
using Kind = Der.Protocol.SubscriptionKind;

namespace Der.Home.Costs;

/// <summary>Turns the home's tariff into caps, and keeps its bill. What the DSO sends replaces what is configured.</summary>
internal sealed class TariffKeeper(HomeSettings settings, HomeMemory memory)
{
    // The month's peak is aimed at from just below, or every window would raise it by a rounding error.
    private const double BelowPeakKw = 0.001;

    private MonthLog? month = settings.Tariff is { } own ? new MonthLog(own, memory.Month, memory.LastBill) : null;
    private string? tariffText;
    private (PeakMemory Peaks, ClockWindow Window, double? Kw)? peakAim;

    public Tariff? Tariff => month?.Tariff;

    public MonthRecord? Record => month is null ? memory.Month : month.Record;

    public HomeBill? LastBill => month is null ? memory.LastBill : month.LastBill;

    /// <summary>The DSO's tariff cannot be read, and the one before stays.</summary>
    public bool IsUnusable { get; private set; }

    public HomeBill? BillSoFar() => month?.BillSoFar();

    public decimal EnergyPriceAt(DateTimeOffset time) => Tariff?.EnergyPriceAt(Tariff.TimeAt(time)) ?? 0;

    /// <param name="busyKw">What the uncontrolled load will make the month's peak in any case.</param>
    public IEnumerable<Cap> Step(HomeSnapshot home, IReadOnlyList<Reading> readings, double busyKw)
    {
        Adopt(home.Limits?.Tariff);
        var subscription = home.Limits?.Subscription;
        var level = subscription is null
            ? settings.Subscribed
            : new SubscribedLevel(subscription.LevelKw, subscription.From ?? default, subscription.OffPeakKw);
        if (home.Moment.IsTrusted)
        {
            Note(home, readings, level);
        }

        var peakCap = PeakCap(home.Moment, settings.ExpectedPeakKw ?? busyKw);
        return new[] { SubscriptionCap(home.Moment, subscription, level), peakCap }.OfType<Cap>();
    }

    private static Cap LevelCap(double kw, bool disconnects, ClockWindow window, Moment moment) => disconnects
        ? new Cap("contracted power", FlowDirection.Import, kw, Firmness.Absolute, Reason.Tariff)
        : Budgeted(new Cap("subscription", FlowDirection.Import, kw, Firmness.Subscription, Reason.Tariff), window, moment);

    private static Cap Budgeted(Cap cap, ClockWindow window, Moment moment) =>
        moment.IsTrusted && window.Length >= Cap.ShortestWindow ? cap with { Window = window } : cap;

    private void Adopt(string? text)
    {
        if (text == tariffText)
        {
            return;
        }

        (tariffText, IsUnusable) = (text, false);
        try
        {
            var tariff = text is null ? settings.Tariff ?? Tariff : TariffFile.Parse(text, "the DSO's tariff", settings.TimeZone);
            (month, peakAim) = (tariff is null ? null : new MonthLog(tariff, Record, LastBill), null);
        }
        catch (InputException)
        {
            IsUnusable = true;
        }
    }

    private void Note(HomeSnapshot home, IReadOnlyList<Reading> readings, SubscribedLevel? level)
    {
        var limits = home.Limits?.Limits ?? [];
        foreach (var limit in limits.Where(limit => limit is { Priced: true, Direction: FlowDirection.Import }))
        {
            month?.NoteActivation(limit, home.Moment.Now);
        }

        foreach (var reading in readings)
        {
            month?.Add(reading);
        }

        if (level is not null)
        {
            month?.NoteLevel(level, home.Moment.Now);
        }
    }

    private Cap? SubscriptionCap(Moment moment, Subscription? subscription, SubscribedLevel? level)
    {
        if (level is not null && Tariff is { Subscription: { } terms } tariff)
        {
            // Without a clock there is no telling the off-peak hours.
            var kw = terms.LevelInForceKw(level, tariff.TimeAt(moment.Now), isActivated: false);
            kw = moment.IsTrusted || kw is null ? kw : Math.Min(level.Kw, level.OffPeakKw ?? level.Kw);
            var disconnects = terms.Kind == Tariffs.SubscriptionKind.Contracted;
            return kw is null ? null : LevelCap(kw.Value, disconnects, tariff.WindowAt(moment.Now), moment);
        }

        if (subscription is not { Kind: Kind.Static or Kind.Contracted })
        {
            return null;
        }

        var length = TimeSpan.FromSeconds(subscription.AveragingSeconds);
        var start = TimeMath.Floor(moment.Now, length);
        var window = new ClockWindow(start, start + length);
        return LevelCap(subscription.LevelKw, disconnects: subscription.Kind == Kind.Contracted, window, moment);
    }

    private Cap? PeakCap(Moment moment, double expectedKw)
    {
        if (month is not { Tariff: { PeakCharges.Count: > 0 } tariff })
        {
            return null;
        }

        var window = tariff.WindowAt(moment.Now);
        if (peakAim is not { } aim || !ReferenceEquals(aim.Peaks, month.Peaks) || aim.Window != window)
        {
            peakAim = aim = (month.Peaks, window, month.Peaks.TargetAt(tariff, moment.Now, expectedKw)?.LevelKw);
        }

        if (aim.Kw is not { } kw)
        {
            return null;
        }

        var cap = new Cap("peak", FlowDirection.Import, Math.Max(0, kw - BelowPeakKw), Firmness.Peak, Reason.Tariff);
        return Budgeted(cap, window, moment);
    }
}
