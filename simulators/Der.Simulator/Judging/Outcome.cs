using System.Text.Json.Serialization;
using Der.Simulator.Devices;

namespace Der.Simulator.Judging;

/// <summary>
/// How some loads were served. The names are the fields of the JSON output, and docs/simulator.md defines them.
/// </summary>
internal record Service
{
    public Service(IReadOnlyList<LoadTally> loads)
    {
        MissedDeadlines = loads.Sum(load => load.MissedDeadlines);
        ShortfallKwh = loads.Sum(load => load.ShortfallKwh);
        DeliveredKwh = loads.Sum(load => load.DeliveredKwh);
        Switchings = loads.Sum(load => load.Switches.Switchings);
        MaxSwitchingsPerHour = loads.Select(load => load.Switches.MostInAnHour).DefaultIfEmpty().Max();
        ShortestOnMinutes = loads.Min(load => load.Switches.ShortestOnMinutes);
        ShortestOffMinutes = loads.Min(load => load.Switches.ShortestOffMinutes);
    }

    public int MissedDeadlines { get; }

    public double ShortfallKwh { get; }

    public double DeliveredKwh { get; }

    public int Switchings { get; }

    public int MaxSwitchingsPerHour { get; }

    public int? ShortestOnMinutes { get; }

    public int? ShortestOffMinutes { get; }
}

/// <summary>The figures of one run, for the grid and for all its loads together.</summary>
internal sealed record Outcome : Service
{
    public Outcome(IReadOnlyList<LoadTally> loads, IReadOnlyList<Sample> samples)
        : base(loads)
    {
        Samples = samples;
        Devices = new(loads.GroupBy(load => load.Kind).ToDictionary(kind => kind.Key, kind => new Service([.. kind])));
    }

    public double PeakKw => Samples.Max(sample => sample.Grid.Kw);

    public int ViolationMinutes => MinutesOf(Verdict.Violation);

    public int BackgroundViolationMinutes => MinutesOf(Verdict.Background);

    public int CollapsedMinutes => Samples.Count(sample => sample.Grid.HasCollapsed) * GridWindow.Minutes;

    public double? MinVoltagePu => Samples.Min(sample => sample.Grid.MinVoltagePu);

    public double? MaxVoltagePu => Samples.Max(sample => sample.Grid.MaxVoltagePu);

    public double? MaxLoading => Samples.Max(sample => sample.Grid.MaxLoading);

    public double LossesKwh => Samples.Sum(sample => sample.Grid.LossesKw) * GridWindow.Minutes / 60;

    public required double CurtailedKwh { get; init; }

    public required double ColdDegreeHours { get; init; }

    public double FurthestBelowBandK => Math.Max(0, Samples.Max(sample => sample.ColdestRoomBelowBandK) ?? 0);

    [JsonPropertyOrder(1)]
    public SortedDictionary<DeviceKind, Service> Devices { get; }

    [JsonPropertyOrder(2)]
    public required IReadOnlyList<Trouble> Violations { get; init; }

    [JsonIgnore]
    public IReadOnlyList<Sample> Samples { get; }

    private int MinutesOf(Verdict verdict) => Samples.Count(sample => sample.Verdict == verdict) * GridWindow.Minutes;
}

/// <summary>One ten-minute window of a run.</summary>
/// <param name="DeviceKw">The sum over each kind of device, indexed by <see cref="DeviceKind"/>.</param>
/// <param name="ColdestRoomBelowBandK">In its worst minute. Negative inside the band, and null with no heated room.</param>
internal sealed record Sample(GridState Grid, Verdict Verdict, IReadOnlyList<double> DeviceKw, double? ColdestRoomBelowBandK);
