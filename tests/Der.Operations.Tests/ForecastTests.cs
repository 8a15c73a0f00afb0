using Der.Protocol;
using NodaTime;

namespace Der.Operations.Tests;

public sealed class ForecastTests
{
    private readonly TestZone street = new();

    [Fact]
    public void With_no_measurement_customers_draw_what_the_feeder_model_says() =>
        Assert.All(street.Plan().ForecastKw, kw => Assert.Equal(5, kw, tolerance: 1e-9));

    [Fact]
    [Trait("Pitfall", "T1")]
    public void A_homes_evening_peak_stays_at_its_local_hour_when_the_clocks_change()
    {
        street.Now = new DateTimeOffset(2027, 3, 27, 23, 0, 0, TimeSpan.Zero);
        street.Recall("a1", days: 7, start => LocalHour(start) is >= 17 and < 20 ? 4 : 1);
        street.Report("a1");

        var plan = street.Plan();

        Assert.Equal(4 + 3.6, plan.ForecastKw[plan.IntervalAt(street.Now.AddHours(17.5))], tolerance: 0.45); // 18:30 summer time
        Assert.Equal(4 + 1, plan.ForecastKw[plan.IntervalAt(street.Now.AddHours(21.5))], tolerance: 0.05);
    }

    [Theory]
    [InlineData(new[] { 9.0, 1.0, 0.5 })]
    [InlineData(new[] { 10.5 })]
    public void What_the_feeder_head_measures_beyond_the_agents_is_the_other_customers_load(double[] headKw)
    {
        street.Recall("a1", days: 2, _ => 2);
        foreach (var start in street.Past(days: 2))
        {
            street.Zone.Recall("head", new FeederMeasurement { At = start.AddMinutes(2), PowerKw = headKw });
        }

        street.Report("a1");

        Assert.All(street.Plan().ForecastKw, kw => Assert.Equal(10.5, kw, tolerance: 0.01));
    }

    [Fact]
    public void A_phase_that_other_customers_load_heavily_leaves_less_for_a_car_on_it()
    {
        street.Recall("a1", days: 2, _ => 0);
        street.Recall("b1", days: 2, _ => 0);
        foreach (var start in street.Past(days: 2))
        {
            street.Zone.Recall("head", new FeederMeasurement { At = start, PowerKw = [9, 0.3, 0.3] });
        }

        street.Report("a1", street.Car(neededKwh: 30, dueInHours: 2));
        street.Report("b1", street.Car(neededKwh: 30, dueInHours: 2));
        var plan = street.Plan();

        // The planning limit is 90 % of 13.8 kW. A plan that falls short comes within 2 % of it.
        Assert.InRange(9 + plan.PowerKw("a1", "car")[0] ?? 0, 0.98 * 12.42, 12.42);
        Assert.Equal(7.4, plan.PowerKw("b1", "car")[0]);
    }

    [Fact]
    public void A_cold_forecast_raises_load_that_has_followed_the_temperature()
    {
        var first = street.Now.AddDays(-14);
        double Temperature(DateTimeOffset at) => at >= street.Now ? -10 : ((at - first).Days % 2 * 10) - 5;
        var hours = Enumerable.Range(0, 16 * 24).Select(hour => first.AddHours(hour));
        street.Zone.Recall(new WeatherForecast
        {
            IssuedAt = first,
            Points = [.. hours.Select(at => new WeatherPoint { At = at, TemperatureC = Temperature(at) })],
        });
        street.Recall("a1", days: 14, start => 3 - (0.2 * Temperature(start)));
        street.Report("a1");

        var plan = street.Plan();

        Assert.Equal(4 + 5, plan.ForecastKw[plan.IntervalAt(street.Now.AddHours(10))], tolerance: 0.3);
    }

    [Theory]
    [InlineData(null, 0.5)]
    [InlineData(100.0, 0.125)]
    [InlineData(600.0, 0.75)]
    public void Pv_is_expected_to_repeat_itself_unless_the_weather_says_otherwise(double? irradiance, double share)
    {
        var almanac = new Forecasting.Almanac(TestZone.Oslo);
        var forecast = new Forecasting.PvForecast();
        foreach (var when in street.Past(days: 3).Select(almanac.During))
        {
            var isDay = LocalHour(when.At) is >= 9 and < 15;
            forecast.Add(when with { IrradianceWPerM2 = isDay ? 400 : 0 }, isDay ? 2 : 0);
        }

        var noon = almanac.At(street.Now.AddHours(18)) with { IrradianceWPerM2 = irradiance };

        Assert.Equal(share, forecast.PredictShare(noon, peakKw: 4), tolerance: 1e-6);
        Assert.Equal(0, forecast.PredictShare(almanac.At(street.Now.AddHours(6)), peakKw: 4));
    }

    [Fact]
    public void Readings_that_arrive_twice_count_once()
    {
        var twice = new TestZone();
        street.Recall("a1", days: 1, start => start.Hour);
        twice.Recall("a1", days: 1, start => start.Hour);
        twice.Recall("a1", days: 0.5, start => start.Hour);

        Assert.Equal(street.Plan().ForecastKw, twice.Plan().ForecastKw);
    }

    private static int LocalHour(DateTimeOffset time) => Instant.FromDateTimeOffset(time).InZone(TestZone.Oslo).Hour;
}
