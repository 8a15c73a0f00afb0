using Der.Protocol;

namespace Der.Simulator.Outdoors;

/// <param name="IrradianceWPerM2">On level ground.</param>
/// <param name="RoofWPerM2">On a roof that faces south.</param>
internal readonly record struct Conditions(double OutdoorC, double IrradianceWPerM2, double RoofWPerM2);

/// <summary>The weather over the whole feeder at any time, and a forecast of it. Noon is at 12:00 UTC.</summary>
internal sealed class Weather(Climate climate, Dice dice)
{
    private const double LatitudeDegrees = 51;
    private const double RoofTiltDegrees = 35;
    private const double WarmestHour = 15;
    private const double OvercastClearness = 0.15;
    private const int ForecastHours = 48;

    private readonly Dice warmth = dice["warmth"];
    private readonly Dice clouds = dice["clouds"];

    public Conditions At(DateTimeOffset time)
    {
        var passingClouds = 0.25 * clouds[2].Drift(time, TimeSpan.FromMinutes(7));
        var clearness = Math.Clamp(Clearness(time) + passingClouds, OvercastClearness, 1);
        var irradiance = ClearSkyWPerM2(time) * clearness;

        // Only direct light gains from the roof's tilt, and there is none under a closed sky.
        var directShare = 0.85 * Math.Max(0, (clearness - 0.3) / 0.7);
        var tiltGain = SunHeight(time, LatitudeDegrees - RoofTiltDegrees) / Math.Max(0.1, SunHeight(time, LatitudeDegrees));
        return new Conditions(OutdoorC(time), irradiance, irradiance * double.Lerp(1, tiltGain, directShare));
    }

    /// <summary>It knows nothing of passing clouds, and its errors grow with the time ahead.</summary>
    public WeatherForecast Forecast(DateTimeOffset issuedAt)
    {
        var errors = dice["forecast"][issuedAt.UtcTicks];
        var points = Enumerable.Range(0, ForecastHours + 1).Select(PointAfter);
        return new WeatherForecast { IssuedAt = issuedAt, Points = [.. points] };

        WeatherPoint PointAfter(int hours)
        {
            var time = issuedAt.AddHours(hours);
            var doubt = 1 + (hours / 24.0);
            var errorK = 1.3 * doubt * errors[0].Drift(time, TimeSpan.FromHours(9));
            var clearness = Clearness(time) + (0.2 * doubt * errors[1].Drift(time, TimeSpan.FromHours(5)));
            return new WeatherPoint
            {
                At = time,
                TemperatureC = Math.Round(OutdoorC(time) + errorK, 1),
                IrradianceWPerM2 = Math.Round(ClearSkyWPerM2(time) * Math.Clamp(clearness, OvercastClearness, 1)),
            };
        }
    }

    // Haurwitz's model (1945)
    private static double ClearSkyWPerM2(DateTimeOffset time) =>
        SunHeight(time, LatitudeDegrees) is > 0 and var height ? 1098 * height * Math.Exp(-0.059 / height) : 0;

    /// <summary>The sine of the sun's elevation, and zero at night.</summary>
    private static double SunHeight(DateTimeOffset time, double latitudeDegrees)
    {
        var latitude = double.DegreesToRadians(latitudeDegrees);
        var declination = double.DegreesToRadians(-23.44 * double.CosPi(2 * (time.DayOfYear + 10) / 365.0));
        var turn = double.CosPi((time.TimeOfDay.TotalHours - 12) / 12);
        return Math.Max(0, (Math.Sin(latitude) * Math.Sin(declination)) + (Math.Cos(latitude) * Math.Cos(declination) * turn));
    }

    private double OutdoorC(DateTimeOffset time) => climate.MeanC
        + (climate.DailySwingK * double.CosPi((time.TimeOfDay.TotalHours - WarmestHour) / 12))
        + (2.5 * Spells(time, perWeek: 1))
        + (1.5 * Spells(time, perWeek: 3))
        + (0.8 * warmth[0].Drift(time, TimeSpan.FromHours(3)));

    // Cold and mild spells cancel over a week, so that every week has the climate's mean whatever the seed.
    private double Spells(DateTimeOffset time, int perWeek) =>
        double.SinPi(2 * ((perWeek * (time - climate.FirstNoon).TotalDays / 7) + warmth[perWeek].Fraction));

    private double Clearness(DateTimeOffset time) => climate.Clearness
        + (0.4 * clouds[0].Drift(time, TimeSpan.FromHours(20)))
        + (0.2 * clouds[1].Drift(time, TimeSpan.FromHours(2)));
}
