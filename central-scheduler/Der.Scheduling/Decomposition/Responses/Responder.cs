using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>
/// Answers questions about one device at a time, under <see cref="Tariff"/>. It is scratch space for one thread.
/// </summary>
internal sealed class Responder(Zone zone, RankWeights weights)
{
    /// <summary>Less than this is rounding, and becomes zero.</summary>
    private const double NegligibleKw = 1e-9;

    private readonly StorePlanner planner = new(zone.Problem.Horizon, weights);
    private readonly Stage[] stages = new Stage[zone.Intervals];
    private readonly Stage[] spareStages = new Stage[zone.Intervals];
    private readonly double[] other = new double[zone.Intervals];
    private readonly double[] fullest = new double[zone.Intervals];
    private readonly double[] emptiest = new double[zone.Intervals];
    private DeviceModel? device;

    public Tariff Tariff { get; } = new(zone.Intervals);

    /// <summary>Room for one device's powers.</summary>
    public double[] Trial { get; } = new double[zone.Intervals];

    /// <summary>The rules of the chosen device, if it is a store.</summary>
    public ReadOnlySpan<Stage> Stages => stages;

    /// <summary>
    /// Chooses the device that the other methods are about, with a flat tariff from prices by site and interval.
    /// </summary>
    public void Choose(int index, double[]? sitePricesPerKw = null)
    {
        device = zone.Devices[index];
        Tariff.Reset();
        sitePricesPerKw?.Row(zone.Sites.Of[index], zone.Intervals).CopyTo(Tariff.Slopes);
        (device as Store)?.Describe(stages);
        Array.Fill(planner.OwedSlopes, weights.ShortfallSlope(device, 0));
        Array.Fill(planner.SpillSlopes, weights.ShortfallSlope(device, 0));
    }

    /// <summary>Holds the chosen store to the either-or choices of some powers.</summary>
    public void KeepChoices(ReadOnlySpan<double> powerKw) => Commitment.Keep((Store)device!, stages, powerKw, Tariff.Slopes);

    public Score Evaluate(ReadOnlySpan<double> powerKw) =>
        device is Store store ? store.Evaluate(stages, powerKw) : device!.Evaluate(powerKw);

    public double Cost(ReadOnlySpan<double> powerKw) => Cost(powerKw, Evaluate(powerKw));

    /// <summary>The cost of powers whose score is known.</summary>
    public double Cost(ReadOnlySpan<double> powerKw, Score score) => weights.CostOf(score) + Tariff.Cost(powerKw);

    /// <summary>
    /// Replaces a store's unfairness by its tangent at some powers. Returns what must be added to the costs from
    /// <see cref="LeastCost"/> for them to be lower bounds on the true ones, and exact at those powers.
    /// </summary>
    public double TouchFairnessAt(ReadOnlySpan<double> powerKw)
    {
        if (device is not Store { SharesFairly: true } store)
        {
            return 0;
        }

        var squares = 0.0;
        var needed = store.StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            needed += stage.LossKwh - store.StoredKwh(powerKw[t] * zone.Hours[t]);
            var spilt = stage.MaxSpillKwh > 0 ? Math.Max(0, needed - stage.MaxNeededKwh) : 0;
            needed -= spilt;
            var owed = Math.Max(0, needed - stage.TargetKwh);
            planner.SpillSlopes[t] = weights.ShortfallSlope(store, spilt);
            planner.OwedSlopes[t] = weights.ShortfallSlope(store, owed);
            squares += (spilt * spilt) + (stage.ShortfallWeight * owed * owed);
        }

        return -weights.Unfairness * squares / 2;
    }

    /// <summary>Writes the cheapest powers that the device can follow, and returns the same as <see cref="LeastCost"/>.</summary>
    public double Best(Span<double> powerKw)
    {
        var least = Plan(powerKw);
        if (device is not Store store)
        {
            return least;
        }

        Conform(powerKw);
        if (store.IsLossy && Cost(powerKw) > least + 1e-6)
        {
            // The plan counted on charging and discharging at once, so it is made again with one of the two in each interval.
            stages.CopyTo(spareStages, 0);
            Commitment.KeepDirections(store, stages, powerKw, Tariff.Slopes);
            planner.Plan(store, stages, store.StartKwh, Tariff, powerKw);
            spareStages.CopyTo(stages, 0);
            Conform(powerKw);
        }

        return least;
    }

    private double Plan(Span<double> powerKw)
    {
        if (device is ApplianceModel appliance)
        {
            var (run, least) = BestRun(appliance);
            run.WriteTo(powerKw);
            return least;
        }

        var store = (Store)device!;
        var cost = planner.Plan(store, stages, store.StartKwh, Tariff, powerKw);
        if (IsPartlyOn(store, powerKw[0]))
        {
            var (off, on) = (BestWith(on: false, other), BestWith(on: true, powerKw));
            cost = Math.Min(off, on);
            if (off < on)
            {
                other.CopyTo(powerKw);
            }
        }

        return cost;
    }

    /// <summary>A cost that no powers can beat.</summary>
    public double LeastCost()
    {
        if (device is not Store store)
        {
            return BestRun((ApplianceModel)device!).Cost;
        }

        // Powers are traced only to see whether the first falls between off and on.
        var powerKw = store.FirstOnKw > 0 ? Trial : [];
        var cost = planner.Plan(store, stages, store.StartKwh, Tariff, powerKw);
        return powerKw is [var firstKw, ..] && IsPartlyOn(store, firstKw)
            ? Math.Min(BestWith(on: false, []), BestWith(on: true, []))
            : cost;
    }

    private static bool IsPartlyOn(Store store, double firstKw) =>
        firstKw > NegligibleKw && firstKw < store.FirstOnKw - NegligibleKw;

    /// <summary>A store's least cost if it is on, or off, in the first interval.</summary>
    public double BestWith(bool on, Span<double> powerKw)
    {
        var store = (Store)device!;
        var free = stages[0];
        Commitment.Switch(store, ref stages[0], on);
        var cost = planner.Plan(store, stages, store.StartKwh, Tariff, powerKw);
        stages[0] = free;
        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Run Run, double Cost) BestRun(ApplianceModel appliance)
    {
        var (best, least) = (appliance.Runs[0], double.PositiveInfinity);
        foreach (var run in appliance.Runs)
        {
            var cost = weights.CostOf(run.Score) + Tariff.Cost(run.Kw, run.Start);
            (best, least) = cost < least ? (run, cost) : (best, least);
        }

        return (best, least);
    }

    /// <summary>What a job gains from one more kWh needed. An appliance cannot take just one more, so it gets its mean.</summary>
    public double MarginalValue()
    {
        const double StepKwh = 1e-3;
        if (device is ApplianceModel appliance)
        {
            return appliance.EnergyKwh > 0 ? -BestRun(appliance).Cost / appliance.EnergyKwh : 0;
        }

        var store = (Store)device!;
        var cost = planner.Plan(store, stages, store.StartKwh, Tariff, []);
        stages.CopyTo(spareStages, 0);
        foreach (ref var stage in spareStages.AsSpan())
        {
            stage.MaxNeededKwh += StepKwh;
        }

        var gain = cost - planner.Plan(store, spareStages, store.StartKwh + StepKwh, Tariff, []);
        return gain / StepKwh;
    }

    /// <summary>Changes powers to nearby ones that the device can follow.</summary>
    public void Conform(Span<double> powerKw)
    {
        if (device is Store store)
        {
            var free = stages[0];
            Commitment.Switch(store, ref stages[0], powerKw[0] >= store.FirstOnKw / 2);
            Conform(store, powerKw);
            stages[0] = free;
        }
        else
        {
            Commitment.NearestRun((ApplianceModel)device!, powerKw, zone.Hours).WriteTo(powerKw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Conform(Store store, Span<double> powerKw)
    {
        var hours = zone.Hours;
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var t = stages.Length - 1; t >= 0; t--)
        {
            ref readonly var stage = ref stages[t];
            fullest[t] = double.MaxNative(low, stage.MinNeededKwh);
            emptiest[t] = double.MinNative(high, stage.MaxNeededKwh);
            low = fullest[t] - stage.LossKwh + store.StoredKwh(stage.MinKw * hours[t]);
            high = emptiest[t] + stage.MaxSpillKwh - stage.LossKwh + store.StoredKwh(stage.MaxKw * hours[t]);
        }

        var needed = store.StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            needed += stage.LossKwh;
            var kw = double.MaxNative(powerKw[t], store.GridKwh(needed - stage.MaxSpillKwh - emptiest[t]) / hours[t]);
            kw = double.MinNative(kw, store.GridKwh(needed - fullest[t]) / hours[t]);
            kw = double.MinNative(double.MaxNative(Math.Abs(kw) < NegligibleKw ? 0 : kw, stage.MinKw), stage.MaxKw);
            powerKw[t] = kw;
            needed = double.MinNative(needed - store.StoredKwh(kw * hours[t]), stage.MaxNeededKwh);
        }
    }
}
