using System.Runtime.CompilerServices;
using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>An appliance, relaxed to a mixture of its runs with shares that add up to 1.</summary>
internal sealed class RunMix : IPart
{
    private readonly int device;
    private readonly int site;
    private readonly int intervals;
    private readonly Run[] runs;

    /// <summary>The runs' powers again, side by side in memory, since fetching them would cost more than using them.</summary>
    private readonly double[] allKw;
    private readonly (int Start, int First, int Count)[] places;
    private readonly double[] costs;
    private readonly Pair[] shares;
    private RankWeights weights;
    private double totalGive;
    private double level;
    private double levelStep;
    private Strides strides;

    public RunMix(Zone zone, int device, double target)
    {
        this.device = device;
        site = zone.Sites.Of[device];
        intervals = zone.Intervals;
        weights = zone.Weights;
        runs = ((ApplianceModel)zone.Devices[device]).Runs;
        allKw = new double[runs.Sum(run => run.Kw.Length)];
        places = new (int, int, int)[runs.Length];
        for (int r = 0, first = 0; r < runs.Length; first += runs[r++].Kw.Length)
        {
            runs[r].Kw.CopyTo(allKw, first);
            places[r] = (runs[r].Start, first, runs[r].Kw.Length);
        }

        costs = Array.ConvertAll(runs, run => zone.Weights.CostOf(run.Score));
        level = costs.Min() - (target * (runs.Length - 1));
        shares = Array.ConvertAll(costs, cost => Pair.Centred(target / (cost - level), target));
    }

    public int Device => device;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Progress Predict(Exchange exchange)
    {
        double gap = 0, total = 0;
        (totalGive, levelStep) = (0, 0);
        for (var r = 0; r < shares.Length; r++)
        {
            ref var share = ref shares[r];
            var slope = costs[r] + PriceOf(r, exchange.Prices) - level;
            share.Step = -slope / share.Stiffness;
            totalGive += 1 / share.Stiffness;
            gap += share.Gap;
            total += share.Value;
            AddLoad(r, share.Value, exchange.Loads);
        }

        Rebalance();
        AddLoadSteps(exchange);
        return new Progress(gap, shares.Length, Math.Abs(level * (total - 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddResponses(LimitSystem system)
    {
        var response = system.Response(site);
        var mean = system.Slots <= 256 ? stackalloc double[system.Slots] : new double[system.Slots];
        var kw = system.Slots <= 256 ? stackalloc double[system.Slots] : new double[system.Slots];
        var end = 0;
        for (var r = 0; r < shares.Length; r++)
        {
            var (run, give) = (places[r], 1 / shares[r].Stiffness);
            var (first, last) = (system.SlotFrom(run.Start), system.SlotFrom(run.Start + run.Count));
            for (var slot = first; slot < last; slot++)
            {
                kw[slot] = allKw[run.First + system.SlotIntervals[slot] - run.Start];
                mean[slot] += give * kw[slot];
                response.Slice(Rows.Triangle(slot) + first, slot + 1 - first).AddScaled(give * kw[slot], kw[first..]);
            }

            end = Math.Max(end, last);
        }

        for (var slot = 0; slot < end; slot++)
        {
            response.Slice(Rows.Triangle(slot), slot + 1).AddScaled(-mean[slot] / totalGive, mean);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(Exchange exchange, double target, double trust)
    {
        Respond(exchange);
        foreach (ref var share in shares.AsSpan())
        {
            share.Correct(target, trust);
            share.Step += share.Push / share.Stiffness;
        }

        Rebalance();
        AddLoadSteps(exchange);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Exchange exchange, Strides[] byDevice)
    {
        Respond(exchange);
        strides = default;
        foreach (ref readonly var share in shares.AsSpan())
        {
            strides = share.Measure(strides);
        }

        byDevice[device] = strides;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(StepLengths lengths)
    {
        var own = lengths.Within(strides);
        level += own.Dual * levelStep;
        foreach (ref var share in shares.AsSpan())
        {
            share.Advance(own.Primal, own.Dual);
        }
    }

    public void WeighShortfall(double factor)
    {
        weights = weights.WithLighterShortfall(factor);
        for (var r = 0; r < shares.Length; r++)
        {
            costs[r] = weights.CostOf(runs[r].Score);
        }
    }

    public void Loosen(double target, double farthestKwh)
    {
        var rise = 0.0;
        foreach (ref var share in shares.AsSpan())
        {
            share.Value = Math.Max(share.Value, Math.Min(target / share.Dual, 1.0 / shares.Length));
            rise = Math.Max(rise, (target / share.Value) - share.Dual);
        }

        level -= rise;
        foreach (ref var share in shares.AsSpan())
        {
            share.Dual += rise;
        }
    }

    public void WritePowers(double[][] powersKw)
    {
        Array.Clear(powersKw[device]);
        for (var r = 0; r < shares.Length; r++)
        {
            powersKw[device].AsSpan(runs[r].Start, runs[r].Kw.Length).AddScaled(shares[r].Value, runs[r].Kw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PriceOf(int run, double[] prices) =>
        Rows.Dot(KwOf(run), prices.AsSpan((site * intervals) + places[run].Start));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLoad(int run, double share, double[] loads) =>
        loads.AsSpan((site * intervals) + places[run].Start, places[run].Count).AddScaled(share, KwOf(run));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> KwOf(int run) => allKw.AsSpan(places[run].First, places[run].Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLoadSteps(Exchange exchange)
    {
        for (var r = 0; r < shares.Length; r++)
        {
            AddLoad(r, shares[r].Step, exchange.LoadSteps);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Respond(Exchange exchange)
    {
        for (var r = 0; r < shares.Length; r++)
        {
            shares[r].Step -= PriceOf(r, exchange.PriceSteps) / shares[r].Stiffness;
        }

        Rebalance();
    }

    /// <summary>Moves the dual of the shares' sum so that after a full step they add up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rebalance()
    {
        var missing = 1.0;
        foreach (ref readonly var share in shares.AsSpan())
        {
            missing -= share.Value + share.Step;
        }

        var rise = missing / totalGive;
        levelStep += rise;
        foreach (ref var share in shares.AsSpan())
        {
            share.Step += rise / share.Stiffness;
        }
    }
}
