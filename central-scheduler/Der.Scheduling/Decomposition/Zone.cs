using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition;

/// <summary>A problem, with what every step of the decomposition needs to know about it.</summary>
internal sealed class Zone
{
    /// <summary>Up to this many devices, a thorough solve takes a few milliseconds.</summary>
    public const int Small = 100;

    /// <summary>Larger limits would spread the weights further than floating point can bear.</summary>
    private const double LargestWeighedLimitKw = 1000;

    public Zone(Problem problem, Workers workers)
    {
        Problem = problem;
        Workers = workers;
        PerHour = Array.ConvertAll(problem.Horizon.Hours, hours => 1 / hours);
        Sites = new Sites(problem);
        Influence = new Influence(problem);
        SwingKw = new double[Devices.Length];
        var values = new double[Devices.Length];
        workers.ForDevices(Devices.Length, () => new Stage[Intervals], (stages, d) =>
            (values[d], SwingKw[d]) = Devices[d] is Store store ? Measure(store, stages) : Measure((ApplianceModel)Devices[d]));
        Weights = RankWeights.For(problem.Scenario, Math.Max(1, values.DefaultIfEmpty().Max()), LargestLimitKw());
    }

    public Problem Problem { get; }

    public Workers Workers { get; }

    public Sites Sites { get; }

    public Influence Influence { get; }

    public RankWeights Weights { get; }

    /// <summary>By device: the most by which its power can change.</summary>
    public double[] SwingKw { get; }

    public DeviceModel[] Devices => Problem.Devices;

    public Limits Limits => Problem.Limits;

    public int Intervals => Problem.Horizon.Count;

    public double[] Hours => Problem.Horizon.Hours;

    /// <summary>One over each interval's length.</summary>
    public double[] PerHour { get; }

    /// <summary>The kW or pu by which one kW of load, at the worst place, moves a limit's reading.</summary>
    public double UnitOf(Limit limit) => Influence.Strongest[limit.Cell / Intervals];

    /// <summary>The price on a limit that comes to 1 for each kWh taken at the worst place.</summary>
    public double UnitPrice(Limit limit) => Hours[limit.Cell % Intervals] / UnitOf(limit);

    /// <summary>The cost of one kW or pu past a limit.</summary>
    public double BreachPrice(Limit limit) => Math.Max(
        Weights.Breach * Limits.BreachWeight(limit.Cell, limit.Upper),
        RankWeights.BreachOverShortfall * Weights.Shortfall * UnitPrice(limit));

    /// <summary>
    /// A far higher price, for repairs. A device that barely moves a reading, as on another phase, would otherwise find a slight
    /// breach cheaper than its shortfall.
    /// </summary>
    public double FirmPrice(Limit limit) => 1000 * BreachPrice(limit);

    public void ForDevices(Action<Responder, int> work) =>
        Workers.ForDevices(Devices.Length, () => new Responder(this, Weights), work);

    public double[][] NewPowers() => [.. Devices.Select(_ => new double[Intervals])];

    public static double[][] Copy(double[][] powersKw) => Array.ConvertAll(powersKw, powers => (double[])[.. powers]);

    private static (double Value, double SwingKw) Measure(Store store, Stage[] stages)
    {
        store.Describe(stages);
        double least = 0, most = 0, excess = 0, swingKw = 0;
        foreach (ref readonly var stage in stages.AsSpan())
        {
            least = double.MinNative(least, stage.ValuePerKwh);
            most = double.MaxNative(most, stage.ValuePerKwh);
            excess = double.MaxNative(excess, stage.ExcessCostPerKwh);
            swingKw = double.MaxNative(swingKw, stage.MaxKw - stage.MinKw);
        }

        return (most - least + excess + store.WearPerKwh + (2 * store.DepartureCostPerKwh), swingKw);
    }

    private static (double Value, double SwingKw) Measure(ApplianceModel appliance)
    {
        double least = double.MaxValue, most = double.MinValue, swingKw = 0;
        foreach (var run in appliance.Runs)
        {
            least = Math.Min(least, run.Score.Objective);
            most = Math.Max(most, run.Score.Objective);
            swingKw = run.Kw.Length > 0 ? Math.Max(swingKw, run.Kw.Max()) : swingKw;
        }

        return (appliance.EnergyKwh > 0 ? (most - least) / appliance.EnergyKwh : 0, swingKw);
    }

    /// <summary>The largest limit that the devices together could reach, with a voltage band counted as a power.</summary>
    private double LargestLimitKw()
    {
        var (lower, upper, idle) = (Limits.Lower, Limits.Upper, Problem.Gauges.Idle);
        var totalKw = SwingKw.Sum();
        var largest = 1.0;
        for (var gauge = 0; gauge < Limits.GaugeCount && largest < LargestWeighedLimitKw; gauge++)
        {
            // Limits change little from one interval to the next, so the first that can be reached stands for all.
            var reach = totalKw * Influence.Strongest[gauge];
            for (var cell = gauge * Intervals; cell < (gauge + 1) * Intervals; cell++)
            {
                if (upper[cell] - idle[cell] < reach || idle[cell] - lower[cell] < reach)
                {
                    var limit = new Limit(cell, upper[cell] - idle[cell] < reach);
                    largest = Math.Max(largest, UnitPrice(limit) / Limits.BreachWeight(cell, limit.Upper));
                    break;
                }
            }
        }

        return Math.Min(largest, LargestWeighedLimitKw);
    }
}
