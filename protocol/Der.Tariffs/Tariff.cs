using NodaTime;

namespace Der.Tariffs;

/// <summary>A grid tariff, as <see cref="TariffFile"/> reads it. All prices are in <see cref="Currency"/>.</summary>
public sealed record Tariff
{
    public required string Name { get; init; }

    public required string Currency { get; init; }

    /// <summary>The clock that windows, days and months follow.</summary>
    public required DateTimeZone TimeZone { get; init; }

    /// <summary>Power is averaged over clock windows of this length, which divides an hour.</summary>
    public TimeSpan Window { get; init; } = TimeSpan.FromHours(1);

    public decimal FixedPerYear { get; init; }

    /// <summary>Applies wherever none of <see cref="EnergyRates"/> does.</summary>
    public decimal EnergyPerKwh { get; init; }

    /// <summary>The first that matches applies.</summary>
    public IReadOnlyList<EnergyRate> EnergyRates { get; init; } = [];

    public SubscriptionTerms? Subscription { get; init; }

    public IReadOnlyList<PeakCharge> PeakCharges { get; init; } = [];

    /// <summary>Present if the DSO may dim controllable devices, as under Germany's EnWG §14a.</summary>
    public DimmingRule? Dimming { get; init; }

    public Holidays Holidays { get; init; } = Holidays.None;

    public ClockWindow WindowAt(DateTimeOffset time)
    {
        var localTicks = time.UtcTicks + TimeZone.GetUtcOffset(Instant.FromDateTimeOffset(time)).Ticks;
        var start = time.ToUniversalTime().AddTicks(-(localTicks % Window.Ticks));
        return new ClockWindow(start, start + Window);
    }

    public ClockWindow SpanOf(YearMonth month) => new(StartOf(month), StartOf(month.PlusMonths(1)));

    public TariffTime TimeAt(DateTimeOffset time)
    {
        var local = Instant.FromDateTimeOffset(time).InZone(TimeZone).LocalDateTime;
        return new TariffTime(local, Holidays.IsWorkingDay(local.Date));
    }

    public decimal EnergyPriceAt(TariffTime time) =>
        EnergyRates.FirstOrDefault(rate => rate.When.Contains(time))?.PerKwh ?? EnergyPerKwh;

    private DateTimeOffset StartOf(YearMonth month) =>
        TimeZone.AtStartOfDay(month.OnDayOfMonth(1)).ToInstant().ToDateTimeOffset();
}

public sealed record EnergyRate(Times When, decimal PerKwh);
