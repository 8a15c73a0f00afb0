using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>
/// Finds a store's cheapest powers under a tariff, by dynamic programming on the least cost of each state. That cost is convex,
/// so each interval only merges a few slopes into it. The first interval's on-or-off rule is the caller's, and where it would
/// pay to charge and discharge at once the cost returned is a lower bound.
/// </summary>
internal sealed class StorePlanner(Horizon horizon, RankWeights weights)
{
    private readonly ConvexCurve curve = new();
    private readonly int[] firstChoices = new int[horizon.Count + 1];
    private readonly double[] mostStoredKwh = new double[horizon.Count];
    private Choice[] choices = new Choice[4 * horizon.Count];
    private int choiceCount;

    /// <summary>The cost of a kWh beyond each interval's target.</summary>
    public double[] OwedSlopes { get; } = new double[horizon.Count];

    /// <summary>The cost of a kWh spilt in each interval.</summary>
    public double[] SpillSlopes { get; } = new double[horizon.Count];

    /// <param name="powerKw">Empty if only the cost is wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Plan(Store store, ReadOnlySpan<Stage> stages, double startKwh, Tariff tariff, Span<double> powerKw)
    {
        curve.Reset(startKwh);
        choiceCount = 0;
        for (var t = 0; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            firstChoices[t] = choiceCount;
            if (stage is { MinKw: 0, MaxKw: 0, MaxSpillKwh: 0 } && store.DepartureCostPerKwh == 0 && tariff.IsFlat)
            {
                mostStoredKwh[t] = 0;
                curve.Shift(stage.LossKwh, 0);
            }
            else
            {
                AddPower(store, stage, t, tariff);
            }

            curve.Clip(stage.MinNeededKwh, stage.MaxNeededKwh);
            if (stage.ShortfallWeight > 0 || stage.ExcessCostPerKwh > 0)
            {
                curve.AddValley(stage.TargetKwh, stage.ExcessCostPerKwh, stage.ShortfallWeight * OwedSlopes[t]);
            }
        }

        firstChoices[stages.Length] = choiceCount;
        var (neededKwh, cost) = curve.Minimum();
        if (!powerKw.IsEmpty)
        {
            TraceBack(store, stages, neededKwh, powerKw);
        }

        return cost;
    }

    /// <summary>The curve's left end is the fullest state, so each piece is a way of storing less than the most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPower(Store store, in Stage stage, int t, Tariff tariff)
    {
        var hours = horizon.Hours[t];
        var preferredKw = store.PreferredKw(t);
        var kinks = tariff.Kinks(t);
        var slope = tariff.Slopes[t] + (hours * ((store.IsGenerator ? weights.Curtailment : 0) - stage.ValuePerKwh));
        var cost = tariff.Cost(t, stage.MinKw) + (hours * OwnCost(store, stage, preferredKw));
        var firstChoice = choiceCount;
        var next = 0;
        for (var from = stage.MinKw; from < stage.MaxKw;)
        {
            for (; next < kinks.Length && kinks[next].Kw <= from; next++)
            {
                slope += kinks[next].Rise;
            }

            var to = next < kinks.Length && kinks[next].Kw < stage.MaxKw ? kinks[next].Kw : stage.MaxKw;
            to = from < 0 && to > 0 ? 0 : to;
            to = from < preferredKw && to > preferredKw ? preferredKw : to;
            var own =
                (from < preferredKw ? -store.DepartureCostPerKwh : store.DepartureCostPerKwh) - (from < 0 ? store.WearPerKwh : 0);
            var perKw = slope + (hours * own);
            var storedPerKw = from < 0 ? hours / store.DischargeEfficiency : hours * store.ChargeEfficiency;
            cost += perKw * (to - from);
            AddChoice(-perKw / storedPerKw, storedPerKw * (to - from), isSpill: false);
            from = to;
        }

        if (stage.MaxSpillKwh > 0)
        {
            cost += SpillSlopes[t] * stage.MaxSpillKwh;
            AddChoice(-SpillSlopes[t], stage.MaxSpillKwh, isSpill: true);
        }

        mostStoredKwh[t] = store.StoredKwh(stage.MaxKw * hours);
        curve.Shift(stage.LossKwh - mostStoredKwh[t] - stage.MaxSpillKwh, cost);
        MergeChoices(choices.AsSpan(firstChoice, choiceCount - firstChoice));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double OwnCost(Store store, in Stage stage, double preferredKw) =>
        (store.DepartureCostPerKwh * Math.Abs(stage.MinKw - preferredKw))
        - (stage.MinKw * (stage.ValuePerKwh + (stage.MinKw < 0 ? store.WearPerKwh : 0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChoice(double slope, double widthKwh, bool isSpill)
    {
        if (choiceCount == choices.Length)
        {
            Array.Resize(ref choices, 2 * choiceCount);
        }

        choices[choiceCount++] = new Choice { Slope = slope, WidthKwh = widthKwh, IsSpill = isSpill };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MergeChoices(Span<Choice> added)
    {
        for (var i = added.Length - 1; i >= 0; i--)
        {
            added[i].BeginsKwh = curve.Insert(added[i].Slope, added[i].WidthKwh);
            for (var earlier = i + 1; earlier < added.Length; earlier++)
            {
                added[earlier].BeginsKwh += added[earlier].Slope > added[i].Slope ? added[i].WidthKwh : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceBack(Store store, ReadOnlySpan<Stage> stages, double neededKwh, Span<double> powerKw)
    {
        for (var t = stages.Length - 1; t >= 0; t--)
        {
            var storedKwh = mostStoredKwh[t];
            var spiltKwh = stages[t].MaxSpillKwh;
            foreach (ref readonly var choice in choices.AsSpan(firstChoices[t]..firstChoices[t + 1]))
            {
                var forgone = double.ClampNative(neededKwh - choice.BeginsKwh, 0, choice.WidthKwh);
                (choice.IsSpill ? ref spiltKwh : ref storedKwh) -= forgone;
            }

            powerKw[t] = store.GridKwh(storedKwh) / horizon.Hours[t];
            neededKwh += storedKwh + spiltKwh - stages[t].LossKwh;
        }
    }

    private struct Choice
    {
        public double Slope;
        public double WidthKwh;
        public double BeginsKwh;
        public bool IsSpill;
    }
}
