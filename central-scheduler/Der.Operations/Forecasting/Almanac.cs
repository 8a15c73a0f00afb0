using Der.Protocol;
using NodaTime;

namespace Der.Operations.Forecasting;

/// <summary>Gives the local time and the weather of any moment, from the newest forecast that covered it.</summary>
internal sealed class Almanac(DateTimeZone zone)
{
    private static readonly TimeSpan Kept = TimeSpan.FromDays(35);
    private static readonly TimeSpan WidestGap = TimeSpan.FromHours(12);
    private static readonly Comparer<WeatherPoint> ByTime = Comparer<WeatherPoint>.Create((a, b) => a.At.CompareTo(b.At));

    private readonly List<WeatherPoint> weather = [];
    private DateTimeOffset? issuedAt;

    public void Add(WeatherForecast forecast)
    {
        if (forecast.IssuedAt <= issuedAt)
        {
            return;
        }

        issuedAt = forecast.IssuedAt;
        weather.RemoveAll(point => point.At >= forecast.Points[0].At || point.At < forecast.IssuedAt - Kept);
        weather.AddRange(forecast.Points);
    }

    public Conditions At(DateTimeOffset time)
    {
        var local = Instant.FromDateTimeOffset(time).InZone(zone);
        var sinceNewYear = TimeSpan.FromDays(local.DayOfYear - 1) + TimeSpan.FromTicks(local.TickOfDay);
        var isWeekend = local.DayOfWeek is IsoDayOfWeek.Saturday or IsoDayOfWeek.Sunday;

        var found = weather.BinarySearch(new WeatherPoint { At = time }, ByTime);
        var (before, after) = found >= 0 ? (found, found) : (~found - 1, ~found);
        if (before < 0 || after >= weather.Count || weather[after].At - weather[before].At > WidestGap)
        {
            return new Conditions(time, sinceNewYear, isWeekend, null, null);
        }

        var (from, to) = (weather[before], weather[after]);
        var share = before == after ? 0 : (time - from.At) / (to.At - from.At);
        var temperatureC = from.TemperatureC + ((to.TemperatureC - from.TemperatureC) * share);
        var irradiance = from.IrradianceWPerM2 + ((to.IrradianceWPerM2 - from.IrradianceWPerM2) * share);
        return new Conditions(time, sinceNewYear, isWeekend, temperatureC, irradiance);
    }

    /// <summary>The conditions in the middle of a five-minute period.</summary>
    public Conditions During(DateTimeOffset periodStart) => At(periodStart + (Reading.Period / 2));
}
