namespace Der.Tariff.Benchmarks;

/// <summary>Made-up hourly readings for a year, higher in winter and in the evening.</summary>
internal static class MeterFiles
{
    private const int Hours = 8760;

    public static void Write(string folder, int homeCount, bool isOneFile)
    {
        var times = Enumerable.Range(0, Hours).Select(hour => new DateTime(2025, 1, 1).AddHours(hour)).ToList();
        var stamps = times.ConvertAll(time => $",{time:yyyy-MM-dd HH:mm:ss},");
        var shape = times.ConvertAll(time =>
            (1.5 + Math.Cos(time.DayOfYear * Math.Tau / 365)) * (time.Hour is >= 16 and < 21 ? 1.6 : 1));
        var numbers = Enumerable.Range(0, 30_000).Select(wattHours => $"{wattHours / 1000.0:0.000}\n").ToList();
        var random = new Random(1);
        foreach (var homes in Enumerable.Range(0, homeCount).Chunk(isOneFile ? homeCount : 1))
        {
            using var file = new StreamWriter(
                Path.Combine(folder, $"{homes[0]}.csv"),
                append: false,
                System.Text.Encoding.ASCII,
                1 << 16);
            var names = Array.ConvertAll(homes, home => $"H{home:00000}");
            file.Write("home,start,energy_kwh\n");
            for (var hour = 0; hour < Hours; hour++)
            {
                foreach (var (home, name) in homes.Zip(names))
                {
                    var kettleKw = random.Next(40) == 0 ? 2 + (home % 5) : 0;
                    var kwh = ((0.3 + (home % 97 / 80.0)) * shape[hour] * (0.5 + random.NextDouble())) + kettleKw;
                    file.Write(name);
                    file.Write(stamps[hour]);
                    file.Write(numbers[(int)(1000 * kwh)]);
                }
            }
        }
    }
}
