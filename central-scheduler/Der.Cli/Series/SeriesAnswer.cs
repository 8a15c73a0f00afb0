using Der.Tables.Charts;
using Der.Tables.Csv;
using Der.Tables.Reports;
using Der.Tables.Series;

namespace Der.Cli.Series;

/// <summary>Load or prices, as they were read.</summary>
internal sealed class SeriesAnswer : IStudyAnswer
{
    private const int MaxCharts = 24;

    private SeriesAnswer()
    {
    }

    public required IReadOnlyList<string> Warnings { get; init; }

    private IReadOnlyList<FileReading> Readings { get; init; } = [];

    private IReadOnlyList<Finding> Findings { get; init; } = [];

    private (string Name, string Value) Headings { get; init; }

    private List<Line> Lines { get; init; } = [];

    private string[] Columns => [Headings.Name, "From (UTC)", "Until (UTC)", "Intervals", "Unit", "Mean", "Lowest", "Highest"];

    public static SeriesAnswer Of(LoadFiles load) =>
        new()
        {
            Warnings = [.. load.Warnings],
            Readings = load.Readings,
            Findings = load.Findings,
            Headings = ("home", "import_kwh"),
            Lines =
            [
                .. load.Homes.Select(home => new Line(home.Name, $"kWh/{home.Step.TotalMinutes} min", home.End, PointsOf(home))),
            ],
        };

    public static SeriesAnswer Of(PriceFile file) => new()
    {
        Warnings = file.Warnings,
        Readings = [file.Reading],
        Headings = ("area", "price_per_kwh"),
        Lines =
        [
            .. from area in file.Areas
               where area.Prices.Count > 0
               let points = area.Prices.Select(price => (price.Start, price.PerKwh))
               select new Line(area.Area, $"{area.Currency}/kWh", area.Prices[^1].Start + area.Prices[^1].Length, points),
        ],
    };

    public void WriteSummary(TextWriter output) => TextTable.Write(output, Columns, Rows());

    public void WriteCsv(TextWriter output)
    {
        var csv = new CsvWriter(output, [Headings.Name, "start", Headings.Value]);
        foreach (var line in Lines)
        {
            foreach (var (start, value) in line.Points)
            {
                csv.Add(line.Name).Add(start).Add(value, 8).EndRow();
            }
        }
    }

    public object ToJson() => new { Series = Lines.Select(line => line.Summarise()), Readings, Findings, Warnings };

    public HtmlReport ToReport()
    {
        var report = new HtmlReport("The files as they were read");
        report.AddList(Readings.Select(reading => reading.ToString()).Concat(Warnings));
        report.AddTable(Columns, Rows());
        report.AddSmallCharts(Lines.Take(MaxCharts).Select(line => new TimeChart(
            $"{line.Name} ({line.Unit})",
            [.. line.Points.Select(point => point.Start)],
            [new ChartLine(line.Name, LineRole.Main, [.. line.Points.Select(point => (double?)point.Value)])])));
        return report;
    }

    private static IEnumerable<(DateTimeOffset, double)> PointsOf(LoadSeries home) =>
        from index in Enumerable.Range(0, home.Count)
        let kwh = home.KwhAt(index)
        where kwh is not null
        select (home.Start + (home.Step * index), kwh.Value);

    private IEnumerable<string[]> Rows() =>
        from line in Lines
        let summary = line.Summarise()
        select new[]
        {
            summary.Name,
            $"{summary.Start:yyyy-MM-dd HH:mm}",
            $"{summary.End:yyyy-MM-dd HH:mm}",
            $"{summary.Count:N0}",
            summary.Unit,
            $"{summary.Mean:0.00000}", $"{summary.Lowest:0.00000}", $"{summary.Highest:0.00000}",
        };

    private sealed record Summary(
        string Name,
        DateTimeOffset Start,
        DateTimeOffset End,
        int Count,
        string Unit,
        double Mean,
        double Lowest,
        double Highest);

    private sealed record Line(
        string Name,
        string Unit,
        DateTimeOffset End,
        IEnumerable<(DateTimeOffset Start, double Value)> Points)
    {
        public Summary Summarise()
        {
            double[] values = [.. Points.Select(point => point.Value)];
            return new Summary(
                Name,
                Points.First().Start,
                End,
                values.Length,
                Unit,
                values.Average(),
                values.Min(),
                values.Max());
        }
    }
}
