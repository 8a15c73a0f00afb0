using Der.Simulator.Devices;
using Der.Simulator.Judging;
using Der.Simulator.Run;
using Der.Tables.Charts;

namespace Der.Simulator.Reporting;

/// <summary>The report's charts. One with nothing to show, such as rooms where no home has a heat pump, is left out.</summary>
internal sealed class ComparisonCharts(Comparison comparison)
{
    private const int WindowsPerDay = 24 * 60 / GridWindow.Minutes;

    private readonly DateTimeOffset[] times = [.. comparison.Backdrops.Select(backdrop => backdrop.Start)];

    public IEnumerable<TimeChart> Grid()
    {
        var limits = comparison.Scenario.Limits;
        TimeChart[] charts =
        [
            GridChart("Power into the feeder (kW)", grid => grid.Kw, limit: null) with { ShowsZero = true },
            GridChart("Lowest voltage (pu)", grid => grid.MinVoltagePu, limits.MinVoltagePu),
            GridChart("Highest voltage (pu)", grid => grid.MaxVoltagePu, limits.MaxVoltagePu),
            GridChart("Highest loading (% of rating)", grid => grid.MaxLoading * 100, limits.MaxLoading * 100),
        ];
        return charts.Where(HasValues);
    }

    /// <summary>Each kind of device over the mean of the days.</summary>
    public IEnumerable<TimeChart> Devices() => Enum.GetValues<DeviceKind>()
        .Select(DeviceChart)
        .Where(chart => chart.Lines.Any(line => line.Values.Any(kw => kw != 0)));

    public IEnumerable<TimeChart> Rooms()
    {
        var lines = Lines(run => run.Samples.Select(sample => -sample.ColdestRoomBelowBandK));
        TimeChart[] charts = [new("Coldest room's margin (K)", times, [.. lines, Limit("Bottom of the band", 0)])];
        return charts.Where(HasValues);
    }

    public IEnumerable<TimeChart> Weather() =>
    [
        WeatherChart("Outdoor temperature (°C)", backdrop => backdrop.Outdoors.OutdoorC),
        WeatherChart("Irradiance (W/m²)", backdrop => backdrop.Outdoors.IrradianceWPerM2),
    ];

    private static bool HasValues(TimeChart chart) => chart.Lines[0].Values.Any(value => value is not null);

    private static IEnumerable<double?> MeanDay(IEnumerable<double> values) => values.Index()
        .GroupBy(entry => entry.Index % WindowsPerDay, entry => entry.Item)
        .Select(window => (double?)window.Average());

    private ChartLine[] Lines(Func<Outcome, IEnumerable<double?>> values) =>
    [
        new("Scheduled", LineRole.Main, [.. values(comparison.Scheduled)]),
        new("Uncontrolled", LineRole.Baseline, [.. values(comparison.Uncontrolled)]),
    ];

    private ChartLine Limit(string name, double value) => new(name, LineRole.Limit, [.. times.Select(_ => value)]);

    private TimeChart GridChart(string title, Func<GridState, double?> value, double? limit)
    {
        var alone = comparison.Backdrops.Select(backdrop => value(backdrop.Uncontrollable));
        List<ChartLine> lines =
        [
            .. Lines(run => run.Samples.Select(sample => value(sample.Grid))),
            new("Uncontrollable load alone", LineRole.Background, [.. alone]),
        ];
        if (limit is { } level)
        {
            lines.Add(Limit("Limit", level));
        }

        return new TimeChart(title, times, lines);
    }

    private TimeChart DeviceChart(DeviceKind kind)
    {
        var lines = Lines(run => MeanDay(run.Samples.Select(sample => sample.DeviceKw[(int)kind])));
        return new TimeChart($"{Figures.NameOf(kind)} (kW)", times[..WindowsPerDay], lines) { ShowsZero = true };
    }

    private TimeChart WeatherChart(string title, Func<Backdrop, double?> value) =>
        new(title, times, [new ChartLine(title, LineRole.Main, [.. comparison.Backdrops.Select(value)])]);
}
