using System.Diagnostics;
using System.Globalization;
using Der.Cli.Studies;
using Der.Studies.Tariffs;
using Der.Tables.Series;
using Der.Tariff.Benchmarks;
using nietras.SeparatedValues;

// Times all that der tariff does for a year of hourly readings, beside Sep merely parsing the same dates and numbers.
var isOneFile = args.Contains("--one-file");
var counts = args.Where(argument => argument != "--one-file")
    .Select(argument => int.TryParse(argument, out var count) ? count : 0)
    .ToList();
if (counts.Exists(count => count <= 0))
{
    Console.Error.WriteLine("Usage: [HOMES...] [--one-file]. The default is 2500 5000 10000 homes, with a file for each.");
    return 2;
}

Console.WriteLine("  Homes  Parsing: CPU s  wall s  Der: CPU s  wall s  CPU ratio  Peak MB");
foreach (var homeCount in counts.Count > 0 ? counts : [2500, 5000, 10_000])
{
    var folder = Directory.CreateTempSubdirectory("der-benchmark-");
    try
    {
        MeterFiles.Write(folder.FullName, homeCount, isOneFile);
        var parsing = Measure(() => Parse(folder.FullName));
        var der = Measure(() => Study(folder.FullName));
        var peakMb = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine($"{homeCount,7} {parsing.Cpu,15:0.0} {parsing.Wall,7:0.0} {der.Cpu,11:0.0} {der.Wall,7:0.0} "
            + $"{der.Cpu / parsing.Cpu,10:0.00} {peakMb,8:0}");
    }
    finally
    {
        folder.Delete(recursive: true);
    }
}

return 0;

static (double Cpu, double Wall) Measure(Action work)
{
    GC.Collect();
    var (cpuBefore, watch) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
    work();
    return ((Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds, watch.Elapsed.TotalSeconds);
}

static void Parse(string folder) => Parallel.ForEach(Directory.GetFiles(folder), file =>
{
    using var reader = Sep.New(',').Reader(options => options with { CultureInfo = CultureInfo.InvariantCulture }).FromFile(file);
    foreach (var row in reader)
    {
        _ = (row[1].Parse<DateTime>(), row[2].Parse<double>());
    }
});

static void Study(string folder)
{
    using ProgressBar reading = new(Console.Error, "Reading"), pricing = new(Console.Error, "Pricing");
    var load = LoadFiles.Read([folder], new SeriesOptions(), reading);
    var answer = new TariffAnswer(load, new TariffSettings { ActivatedSteps = 50 }, pricing);
    answer.WriteSummary(TextWriter.Null);
    File.WriteAllText(Path.Combine(folder, "report.html"), answer.ToReport().ToHtml());
}
