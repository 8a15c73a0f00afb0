namespace Der.Simulator.Outdoors;

internal enum Season
{
    Winter,
    Spring,
    Summer,
    Autumn,
}

/// <summary>A season in the lowlands of western Europe.</summary>
/// <param name="FirstNoon">A Monday, on which the measured days begin.</param>
/// <param name="DailySwingK">From the day's mean to its warmest.</param>
/// <param name="Clearness">The usual share of a clear sky's irradiance that gets through the clouds.</param>
internal sealed record Climate(DateTimeOffset FirstNoon, double MeanC, double DailySwingK, double Clearness)
{
    public static Climate Of(Season season) => season switch
    {
        Season.Winter => new(Noon(month: 1, day: 12), MeanC: 2, DailySwingK: 2.5, Clearness: 0.5),
        Season.Spring => new(Noon(month: 4, day: 13), MeanC: 9, DailySwingK: 4.5, Clearness: 0.65),
        Season.Summer => new(Noon(month: 7, day: 13), MeanC: 19, DailySwingK: 5, Clearness: 0.7),
        _ => new(Noon(month: 10, day: 12), MeanC: 10, DailySwingK: 3.5, Clearness: 0.55),
    };

    private static DateTimeOffset Noon(int month, int day) => new(2026, month, day, 12, 0, 0, TimeSpan.Zero);
}
