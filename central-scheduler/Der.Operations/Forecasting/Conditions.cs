namespace Der.Operations.Forecasting;

/// <summary>What a forecast may depend on at one moment.</summary>
/// <param name="SinceNewYear">By the local clock, which is also how a feeder's load shapes are read.</param>
internal readonly record struct Conditions(
    DateTimeOffset At,
    TimeSpan SinceNewYear,
    bool IsWeekend,
    double? TemperatureC,
    double? IrradianceWPerM2)
{
    public const int SlotsPerDay = 48;

    /// <summary>The half hour of the local day.</summary>
    public int Slot => (int)(SinceNewYear.TotalDays % 1 * SlotsPerDay);
}
