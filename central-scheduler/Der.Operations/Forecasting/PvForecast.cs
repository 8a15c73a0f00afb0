namespace Der.Operations.Forecasting;

/// <summary>
/// Forecasts one home's PV from what it gave at the same time of day, which captures its tilt and shade. That is scaled by
/// the weather forecast where there is one, and by how the last half hour compared with what was expected.
/// </summary>
internal sealed class PvForecast
{
    // Panels give their peak power at 1,000 W/m², less the usual losses.
    private const double ShareOfPeakPerIrradiance = 0.85 / 1000;
    private const double DaylightWPerM2 = 20;
    private const double RecentRetention = 0.7;
    private const double LargestSurprise = 3;
    private const double NegligibleKw = 0.1;
    private static readonly TimeSpan Persistence = TimeSpan.FromHours(1);

    private readonly SlotMeans outputs = new();
    private readonly SlotMeans outputsWithWeather = new();
    private readonly SlotMeans irradiances = new();
    private double recentKw;
    private double recentExpectedKw;
    private DateTimeOffset? lastAt;

    public void Add(Conditions when, double kw)
    {
        outputs.Add(when.Slot, kw);
        if (when.IrradianceWPerM2 is { } irradiance)
        {
            outputsWithWeather.Add(when.Slot, kw);
            irradiances.Add(when.Slot, irradiance);
        }

        recentKw = (recentKw * RecentRetention) + kw;
        recentExpectedKw = (recentExpectedKw * RecentRetention) + (LearnedKw(when) ?? kw);
        lastAt = when.At;
    }

    /// <summary>
    /// The share of <paramref name="peakKw"/> to expect. With neither history nor weather, no sun is counted on.
    /// </summary>
    public double PredictShare(Conditions when, double peakKw)
    {
        var share = (LearnedKw(when) / peakKw) ?? (when.IrradianceWPerM2 * ShareOfPeakPerIrradiance) ?? 0;
        var surprise = Math.Min((recentKw + NegligibleKw) / (recentExpectedKw + NegligibleKw), LargestSurprise);
        var remaining = lastAt is { } last ? Math.Exp(-(when.At - last).Duration() / Persistence) : 0;
        return Math.Clamp(share * double.Lerp(1, surprise, remaining), 0, 1);
    }

    private double? LearnedKw(Conditions when) => (when.IrradianceWPerM2, irradiances.Mean(when.Slot)) switch
    {
        ({ } expected, > DaylightWPerM2 and { } usual) => outputsWithWeather.Mean(when.Slot) * expected / usual,
        ( > DaylightWPerM2, _) => null,
        _ => outputs.Mean(when.Slot),
    };
}
