using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Checking;

/// <summary>A plan with the full power flow's verdict on it.</summary>
/// <param name="Plan">Its own breaches are those of the homes' limits only, and its causes name the feeder's elements.</param>
/// <param name="Network">Agrees with <paramref name="Flow"/> at this plan. Its limits lie a little inside the grid's.</param>
/// <param name="Flow">Of base load and plan together, with a step for each interval.</param>
/// <param name="Breaches">The grid's limits that are passed in <paramref name="Flow"/>.</param>
/// <param name="Rounds">How many plans were made and checked.</param>
public sealed record CheckedPlan(
    Plan Plan, LinearNetwork Network, FlowResults Flow, IReadOnlyList<GridBreach> Breaches, int Rounds)
{
    internal IReadOnlyList<Watch> Watches { get; init; } = [];

    /// <summary>The power flow's totals and extremes, interval by interval.</summary>
    public IEnumerable<IntervalFlow> Intervals() => Enumerable.Range(0, Flow.Steps).Select(interval =>
    {
        var readings = Watches.Zip(Flow.Watched(interval).ToArray(), (watch, value) => new Reading(watch, interval, value))
            .ToLookup(reading => reading.Watch.Kind == WatchKind.Voltage);
        return new IntervalFlow(
            Flow.Converged(interval),
            Flow.SourceKw(interval),
            Flow.LossesKw(interval),
            readings[true].MinBy(reading => reading.Value),
            readings[true].MaxBy(reading => reading.Value),
            readings[false].MaxBy(reading => reading.Value));
    });
}

/// <summary>An extreme is null if the feeder has nothing of its kind to watch.</summary>
public sealed record IntervalFlow(
    bool Converged, double SourceKw, double LossesKw, Reading? Lowest, Reading? Highest, Reading? MostLoaded);

/// <param name="Value">In pu for a voltage, and otherwise as a share of the rating.</param>
public sealed record Reading(Watch Watch, int Interval, double Value);

/// <param name="Value">In pu for a voltage, and otherwise as a share of the rating.</param>
/// <param name="Excess">How far past the limit, in the same unit.</param>
/// <param name="BaseExcess">The same with every device off. It is negative if the limit is then kept.</param>
public sealed record GridBreach(Watch Watch, int Interval, double Value, double Excess, double BaseExcess)
{
    public bool IsFromBaseLoad => BaseExcess > 0;
}
