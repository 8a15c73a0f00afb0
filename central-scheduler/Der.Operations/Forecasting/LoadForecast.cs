namespace Der.Operations.Forecasting;

/// <summary>
/// Forecasts one load from its own past: its usual day, by local time and kind of day; a learned response to the outdoor
/// temperature; and its present departure from both, which fades.
/// </summary>
/// <param name="modelKw">What the feeder model says. It serves for the times of day that have no history yet.</param>
/// <param name="persistence">How long a departure from the usual lasts: short for one home, long for many together.</param>
internal sealed class LoadForecast(Func<Conditions, double> modelKw, TimeSpan persistence)
{
    private const double ModelWeight = 0.01;
    private const double DepartureGain = 0.5;

    // The response to temperature remembers about ten days, and is held back until it has seen a few kelvin for a day.
    private const double ResponseRetention = 1 - (1.0 / 2880);
    private const double ResponseRidge = 500;

    private readonly SlotMeans everyDay = new();
    private readonly SlotMeans weekdays = new();
    private readonly SlotMeans weekends = new();
    private readonly SlotMeans temperatures = new();
    private double covariance;
    private double variance;
    private double departureKw;
    private DateTimeOffset? lastAt;

    public bool HasHistory => lastAt is not null;

    public void Add(Conditions when, double kw)
    {
        var warmerK = WarmerThanUsualK(when);
        covariance = (covariance * ResponseRetention) + (warmerK * (kw - UsualKw(when)));
        variance = (variance * ResponseRetention) + (warmerK * warmerK);

        everyDay.Add(when.Slot, kw);
        (when.IsWeekend ? weekends : weekdays).Add(when.Slot, kw);
        if (when.TemperatureC is { } temperatureC)
        {
            temperatures.Add(when.Slot, temperatureC);
        }

        // Taken after learning, so that what the usual day has absorbed is not counted twice.
        departureKw = double.Lerp(DepartureKw(when.At), kw - ExpectedKw(when), DepartureGain);
        lastAt = when.At;
    }

    public double PredictKw(Conditions when) => ExpectedKw(when) + DepartureKw(when.At);

    private double ExpectedKw(Conditions when) =>
        UsualKw(when) + (WarmerThanUsualK(when) * covariance / (variance + ResponseRidge));

    private double UsualKw(Conditions when)
    {
        var anyDayKw = everyDay.Smoothed(when.Slot, everyDay.Mean(when.Slot) ?? modelKw(when), ModelWeight);
        return (when.IsWeekend ? weekends : weekdays).Smoothed(when.Slot, anyDayKw, 2 * SlotMeans.WeightOfADay);
    }

    private double WarmerThanUsualK(Conditions when) => when.TemperatureC - temperatures.Mean(when.Slot) ?? 0;

    private double DepartureKw(DateTimeOffset at) =>
        lastAt is { } last ? departureKw * Math.Exp(-(at - last).Duration() / persistence) : 0;
}
