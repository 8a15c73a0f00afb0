namespace Der.Scheduling.Tests.Samples;

internal static class Draws
{
    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>A bell-shaped draw with a spread of a fifth of its mean.</summary>
    public static double Around(this Random random, double mean) =>
        mean * (0.4 + (0.4 * (random.NextDouble() + random.NextDouble() + random.NextDouble())));

    public static double[] Starts(IReadOnlyList<double> hours)
    {
        var starts = new double[hours.Count];
        for (var t = 1; t < starts.Length; t++)
        {
            starts[t] = starts[t - 1] + hours[t - 1];
        }

        return starts;
    }

    /// <summary>The mean of a daily shape over each interval.</summary>
    public static double[] Means(IReadOnlyList<double> hours, double clockHour, Func<double, double> shape) =>
    [
        .. Starts(hours).Select((start, t) =>
            Enumerable.Range(0, 8).Average(i => shape((clockHour + start + (hours[t] * (i + 0.5) / 8)) % 24))),
    ];

    /// <summary>A household's demand as a share of its evening peak.</summary>
    public static double Demand(double hour) => 0.35 + (0.3 * Bump(hour, 7.5, 1.8)) + (0.65 * Bump(hour, 18.5, 2.4));

    /// <summary>Winter sun as a share of the panels' peak.</summary>
    public static double Sun(double hour) => Math.Max(0, 0.6 * (1 - Math.Pow((hour - 12) / 4.7, 2)));

    private static double Bump(double hour, double at, double width) => Math.Exp(-Math.Pow((hour - at) / width, 2));
}
