using System.Numerics.Tensors;
using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;

namespace Der.Cli.PowerFlow;

/// <summary>A watched value, and when it was reached. A snapshot without load shapes has no time.</summary>
internal readonly record struct Reading(Watch Watch, double Value, TimeSpan? Time);

/// <param name="Power">Null for a step that did not converge.</param>
internal sealed record StepTotals(
    TimeSpan? Time, StepOutcome Outcome, StepPower? Power, double? MinPu, double? MaxPu, double? MaxLoading);

internal sealed record StepPower(double SourceKw, double SourceKvar, double LossesKw, double LossesKvar);

/// <summary>What a run of the power flow found: each step's totals, and each watch's extremes over all steps.</summary>
internal sealed class Study
{
    /// <summary>Few enough that their results stay in the processor's cache, even on a large feeder.</summary>
    private const int StepsPerCall = 48;

    private readonly List<StepTotals> steps = [];
    private readonly (double Value, int Step)[] lowest;
    private readonly (double Value, int Step)[] highest;
    private readonly int voltageCount;

    private Study(Feeder feeder, GridLimits limits)
    {
        (Feeder, Limits) = (feeder, limits);
        voltageCount = feeder.Watches.Count(watch => watch.Kind == WatchKind.Voltage);
        lowest = [.. feeder.Watches.Select(_ => (double.PositiveInfinity, 0))];
        highest = [.. feeder.Watches.Select(_ => (double.NegativeInfinity, 0))];
    }

    public Feeder Feeder { get; }

    public GridLimits Limits { get; }

    /// <summary>Null for a time series.</summary>
    public Snapshot? Snapshot { get; private init; }

    public IReadOnlyList<StepTotals> Steps => steps;

    /// <summary>Zero for a snapshot.</summary>
    public double StepHours { get; private init; }

    /// <summary>The lowest value of each voltage.</summary>
    public IEnumerable<Reading> LowVoltages => Readings(lowest).Take(voltageCount).Concat(SourceVoltages());

    public IEnumerable<Reading> HighVoltages => Readings(highest).Take(voltageCount).Concat(SourceVoltages());

    /// <summary>The highest loading of each element's most loaded phase, worst first.</summary>
    public IEnumerable<Reading> Loadings =>
        Readings(highest).Skip(voltageCount).OrderByDescending(reading => reading.Value)
            .DistinctBy(reading => reading.Watch.Name);

    public IEnumerable<int> BusesOutsideLimits => LowVoltages.Concat(HighVoltages)
        .Where(reading => Limits.Excess(reading.Watch, reading.Value) > 0).Select(reading => reading.Watch.Bus).Distinct();

    public IEnumerable<Reading> Overloads => Loadings.TakeWhile(reading => reading.Value > Limits.MaxLoading);

    public static Study OfSnapshot(Feeder feeder, GridLimits limits, Grid.Flow.PowerFlow flow, TimeSpan? time)
    {
        var snapshot = flow.SolveSnapshot(time);
        var study = new Study(feeder, limits) { Snapshot = snapshot };
        study.Add(snapshot.Results, 0, time);
        return study;
    }

    public static Study OfSeries(
        Feeder feeder, GridLimits limits, Grid.Flow.PowerFlow flow, TimeSpan[] times, TimeSpan step,
        CancellationToken cancellationToken)
    {
        var study = new Study(feeder, limits) { StepHours = step.TotalHours };
        FlowResults? results = null;
        foreach (var some in times.Chunk(StepsPerCall))
        {
            cancellationToken.ThrowIfCancellationRequested();
            results = flow.SolveModel(some, reuse: results);
            for (var index = 0; index < some.Length; index++)
            {
                study.Add(results, index, some[index]);
            }
        }

        return study;
    }

    public double Kwh(Func<StepPower, double> kw) => StepHours * steps.Select(step => step.Power).OfType<StepPower>().Sum(kw);

    /// <summary>In which steps this happened, as the end of a sentence. Null if in none.</summary>
    public string? Describe(StepOutcome outcome) => steps.FindAll(step => step.Outcome == outcome) switch
    {
        [] => null,
        [{ Time: { } first }, ..] found when Snapshot is null =>
            $" in {found.Count:N0} of {steps.Count:N0} steps, first at {ShapeTime.Show(first)}",
        _ => "",
    };

    private void Add(FlowResults results, int index, TimeSpan? time)
    {
        if (!results.Converged(index))
        {
            steps.Add(new StepTotals(time, StepOutcome.Collapsed, null, null, null, null));
            return;
        }

        var values = results.Watched(index);
        for (var watch = 0; watch < values.Length; watch++)
        {
            if (values[watch] < lowest[watch].Value)
            {
                lowest[watch] = (values[watch], steps.Count);
            }

            if (values[watch] > highest[watch].Value)
            {
                highest[watch] = (values[watch], steps.Count);
            }
        }

        var power = new StepPower(
            results.SourceKw(index), results.SourceKvar(index), results.LossesKw(index), results.LossesKvar(index));
        var (voltages, loadings) = (RangeOf(values[..voltageCount]), RangeOf(values[voltageCount..]));
        steps.Add(new StepTotals(time, results.Outcome(index), power, voltages?.Least, voltages?.Most, loadings?.Most));
    }

    private static (double Least, double Most)? RangeOf(ReadOnlySpan<double> values) =>
        values.IsEmpty ? null : (TensorPrimitives.Min(values), TensorPrimitives.Max(values));

    private IEnumerable<Reading> Readings((double Value, int Step)[] extremes) =>
        extremes.Select((extreme, watch) => new Reading(Feeder.Watches[watch], extreme.Value, steps[extreme.Step].Time));

    // No limit applies at a source's own bus, so it has no watches; but it belongs among a snapshot's extremes.
    private IEnumerable<Reading> SourceVoltages() =>
        from bus in Feeder.Buses.Index()
        where bus.Item is { Parent: null, BaseVolts: > 0 }
        from node in Snapshot?.Nodes ?? []
        where ReferenceEquals(node.Bus, bus.Item) && node.IsPhase
        select new Reading(new Watch(WatchKind.Voltage, bus.Item.Name, $"{node.Phase}", bus.Index), node.Pu, steps[0].Time);
}
