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
    private readonly double[] costs;
    private readonly Pair[] shares;
    private RankWeights weights;
    private double totalGive;
    private double level;
    private double levelStep;
    private Strides strides;

    public RunMix(Zone zone, int device, Exchange exchange, double target)
    {
        this.device = device;
        site = zone.Sites.Of[device];
        intervals = zone.Intervals;
        weights = zone.Weights;
        runs = ((ApplianceModel)zone.Devices[device]).Runs;
        costs = Array.ConvertAll(runs, run => zone.Weights.CostOf(run.Score));
        var priced = costs.Select((cost, r) => cost + PriceOf(r, exchange.Prices)).ToArray();
        level = priced.Min() - (target * (runs.Length - 1));
        shares = Array.ConvertAll(priced, cost => Pair.Centred(target / (cost - level), target));
    }

    public int Device => device;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Progress Predict(Exchange exchange)
    {
        double gap = 0, total = 0;
        (totalGive, levelStep) = (0, 0);
        for (var r = 0; r < runs.Length; r++)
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
        return new Progress(gap, runs.Length, Math.Abs(level * (total - 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddResponses(LimitSystem system)
    {
        var response = system.Response(site);
        var mean = system.Slots <= 256 ? stackalloc double[system.Slots] : new double[system.Slots];
        var kw = system.Slots <= 256 ? stackalloc double[system.Slots] : new double[system.Slots];
        var end = 0;
        for (var r = 0; r < runs.Length; r++)
        {
            var (run, give) = (runs[r], 1 / shares[r].Stiffness);
            var (first, last) = (system.SlotFrom(run.Start), system.SlotFrom(run.Start + run.Kw.Length));
            for (var slot = first; slot < last; slot++)
            {
                kw[slot] = run.Kw[system.SlotIntervals[slot] - run.Start];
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
        for (var r = 0; r < runs.Length; r++)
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
        for (var r = 0; r < runs.Length; r++)
        {
            powersKw[device].AsSpan(runs[r].Start, runs[r].Kw.Length).AddScaled(shares[r].Value, runs[r].Kw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PriceOf(int run, double[] prices) => Rows.Dot(runs[run].Kw, prices.AsSpan((site * intervals) + runs[run].Start));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLoad(int run, double share, double[] loads) =>
        loads.AsSpan((site * intervals) + runs[run].Start, runs[run].Kw.Length).AddScaled(share, runs[run].Kw);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLoadSteps(Exchange exchange)
    {
        for (var r = 0; r < runs.Length; r++)
        {
            AddLoad(r, shares[r].Step, exchange.LoadSteps);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Respond(Exchange exchange)
    {
        for (var r = 0; r < runs.Length; r++)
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
