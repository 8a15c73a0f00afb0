using System.Numerics;
using System.Runtime.CompilerServices;
using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Stores of like shape, one in each vector lane. A store's balances form a chain, so its Newton step is one sweep along the
/// intervals and one back.
/// </summary>
internal sealed class StoreBatch(Zone zone, int[] devices, Link[] links, Box[] boxes) : IPart
{
    private readonly int[] rows = Array.ConvertAll(devices, device => zone.Sites.Of[device] * zone.Intervals);
    private readonly double[] hours = zone.Hours;
    private readonly Vector<double> storedPerCharge = Lanes.Of(devices, d => ((Store)zone.Devices[d]).ChargeEfficiency);
    private readonly Vector<double> storedPerDischarge = Lanes.Of(devices, d => 1 / ((Store)zone.Devices[d]).DischargeEfficiency);
    private Vector<double> primalStrides;
    private Vector<double> dualStrides;

    /// <summary>Puts every box where its barrier balances its cost at today's prices.</summary>
    public void Centre(Exchange exchange, double target)
    {
        ReadPrices(exchange.Prices);
        var b = 0;
        foreach (ref readonly var link in links.AsSpan())
        {
            for (; b < link.End; b++)
            {
                boxes[b].Centre(b < link.FirstSpill ? link.Passed : Vector<double>.Zero, target);
            }
        }
    }

    /// <summary>Keeps each store to its either-or choices, and moves every box far enough from its bounds to adapt.</summary>
    public void Commit(Choices choices, double target, double farthestKwh)
    {
        var (before, after) = (new Stage[hours.Length], new Stage[hours.Length]);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var device = devices[Math.Min(lane, devices.Length - 1)];
            var store = (Store)zone.Devices[device];
            store.Describe(before);
            before.CopyTo(after, 0);
            ForcedStart.Fix(store, before);
            choices.Narrow(device, after);
            ForcedStart.Fix(store, after);
            for (var t = 0; t < links.Length; t++)
            {
                Narrow(lane, t, after[t], target);
                if (after[t].MinNeededKwh < before[t].MinNeededKwh)
                {
                    Deepen(lane, t, before[t].MinNeededKwh - after[t].MinNeededKwh);
                }
            }
        }

        foreach (ref var box in boxes.AsSpan())
        {
            box.Loosen(target, farthestKwh);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Progress Predict(Exchange exchange)
    {
        Vector<double> gap = default, imbalance = default;
        Vector<double> stateBefore = default, stepBefore = default, giveBefore = default, workBefore = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            var price = Lanes.Read(exchange.Prices, rows, t) * (1 / hours[t]);
            Vector<double> taken = default, takenStep = default, stored = default, storedStep = default;
            Vector<double> gridGive = default, crossGive = default, give = giveBefore;
            for (; b < link.FirstState; b++)
            {
                ref var box = ref boxes[b];
                var onGrid = b < link.FirstSpill;
                var efficiency = onGrid ? Efficiency(link, b) : Vector<double>.One;
                box.Predict((onGrid ? price : default) - (efficiency * link.Dual));
                gap += box.Gap;
                stored += efficiency * box.Low;
                storedStep += efficiency * box.Step;
                give += efficiency * efficiency * box.Give;
                if (onGrid)
                {
                    taken += box.Low;
                    takenStep += box.Step;
                    gridGive += box.Give;
                    crossGive += efficiency * box.Give;
                }
            }

            Vector<double> state = default, stateStep = default, stateGive = default;
            var holding = (t + 1 < links.Length ? links[t + 1].Dual : default) - link.Dual;
            for (; b < link.End; b++)
            {
                ref var box = ref boxes[b];
                box.Predict(holding);
                gap += box.Gap;
                state += box.Low;
                stateStep += box.Step;
                stateGive += box.Give;
            }

            // The pivot is built from sums of positive terms alone, so gives of very different sizes lose nothing.
            var missing = link.Inflow - (state - stateBefore + stored);
            (link.GridGive, link.CrossGive, link.Passed, link.DualStep) = (gridGive, crossGive, takenStep, default);
            link.InversePivot = Vector<double>.One / (give + stateGive);
            link.Carry = stateGive * link.InversePivot;
            link.Work = missing - (stateStep - stepBefore + storedStep) + workBefore;
            (stateBefore, stepBefore, giveBefore, workBefore) = (state, stateStep, link.Carry * give, link.Carry * link.Work);
            imbalance += Vector.Abs(missing * link.Dual);
            Lanes.Add(exchange.Loads, rows, t, link.BaseKw + (taken * (1 / hours[t])));
        }

        AddLoadSteps(exchange);
        return new Progress(Lanes.Sum(gap, rows.Length), 2 * boxes.Length * rows.Length, Lanes.Sum(imbalance, rows.Length));
    }

    /// <summary>The inverse of a tridiagonal matrix falls off by one factor for each step from its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddResponses(LimitSystem system)
    {
        var count = system.SlotFrom(links.Length);
        var terms = count <= 128 ? stackalloc ResponseTerms[count] : new ResponseTerms[count];
        var inverse = Vector<double>.Zero;
        for (int t = links.Length - 1, slot = count; t >= 0; t--)
        {
            ref readonly var link = ref links[t];
            inverse = link.InversePivot + (link.Carry * link.Carry * inverse);
            if (slot < count)
            {
                terms[slot].Decay *= link.Carry;
            }

            if (slot > 0 && system.SlotIntervals[slot - 1] == t)
            {
                var cross = link.CrossGive * (1 / hours[t]);
                var direct = link.GridGive * (1 / (hours[t] * hours[t]));
                terms[--slot] = new ResponseTerms(cross, -cross * inverse, direct - (cross * cross * inverse));
            }
        }

        for (var lane = 0; lane < rows.Length; lane++)
        {
            ResponseTerms.AddTo(system.Response(rows[lane] / hours.Length), terms, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(Exchange exchange, double target, double trust)
    {
        FollowPrices(exchange.PriceSteps);
        var (targets, trusts) = (new Vector<double>(target), new Vector<double>(trust));
        Vector<double> changeBefore = default, workBefore = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            Vector<double> takenStep = default, storedChange = default, stateChange = default;
            for (; b < link.FirstSpill; b++)
            {
                ref var box = ref boxes[b];
                var efficiency = Efficiency(link, b);
                box.Step -= box.Give * (link.Passed - (efficiency * link.Work));
                storedChange += efficiency * box.Correct(targets, trusts);
                takenStep += box.Step;
            }

            for (; b < link.FirstState; b++)
            {
                boxes[b].Step += boxes[b].Give * link.Work;
                storedChange += boxes[b].Correct(targets, trusts);
            }

            var holding = (t + 1 < links.Length ? links[t + 1].Work : default) - link.Work;
            for (; b < link.End; b++)
            {
                boxes[b].Step -= boxes[b].Give * holding;
                stateChange += boxes[b].Correct(targets, trusts);
            }

            link.Passed = takenStep;
            link.Work = workBefore - (stateChange - changeBefore + storedChange);
            (changeBefore, workBefore) = (stateChange, link.Carry * link.Work);
        }

        AddLoadSteps(exchange);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Exchange exchange, Strides[] byDevice)
    {
        FollowPrices(exchange.PriceSteps);
        Vector<double> primal = default, dual = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref readonly var link = ref links[t];
            var holding = (t + 1 < links.Length ? links[t + 1].Work : default) - link.Work;
            for (; b < link.End; b++)
            {
                ref var box = ref boxes[b];
                var rise = b >= link.FirstState ? holding
                    : b >= link.FirstSpill ? -link.Work
                    : link.Passed - (Efficiency(link, b) * link.Work);
                box.Step -= box.Give * rise;
                box.Measure(ref primal, ref dual);
            }
        }

        (primalStrides, dualStrides) = (primal, dual);
        for (var lane = 0; lane < devices.Length; lane++)
        {
            byDevice[devices[lane]] = new Strides(primalStrides[lane], dualStrides[lane]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(StepLengths lengths)
    {
        var boldness = new Vector<double>(StepLengths.Boldness);
        var primal = boldness / Vector.Max(primalStrides, boldness / lengths.Primal);
        var dual = boldness / Vector.Max(dualStrides, boldness / lengths.Dual);
        foreach (ref var box in boxes.AsSpan())
        {
            box.Advance(primal, dual);
        }

        foreach (ref var link in links.AsSpan())
        {
            link.Dual += dual * link.DualStep;
        }
    }

    /// <summary>Gives the one power that stores as much as the boxes do, even if they charge and discharge at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WritePowers(double[][] powersKw)
    {
        for (var t = 0; t < links.Length; t++)
        {
            ref readonly var link = ref links[t];
            var giving = Vector.LessThan(link.BaseKw, Vector<double>.Zero);
            var stored = link.BaseKw * hours[t] * Vector.ConditionalSelect(giving, storedPerDischarge, storedPerCharge);
            for (var b = t > 0 ? links[t - 1].End : 0; b < link.FirstSpill; b++)
            {
                stored += Efficiency(link, b) * boxes[b].Low;
            }

            giving = Vector.LessThan(stored, Vector<double>.Zero);
            var kw = stored / (Vector.ConditionalSelect(giving, storedPerDischarge, storedPerCharge) * hours[t]);
            for (var lane = 0; lane < devices.Length; lane++)
            {
                powersKw[devices[lane]][t] = kw[lane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Efficiency(in Link link, int box) => box < link.FirstCharge ? storedPerDischarge : storedPerCharge;

    /// <summary>The power boxes lie end to end, and each loses what lies outside the stage's range.</summary>
    private void Narrow(int lane, int t, in Stage stage, double target)
    {
        const double NegligibleKwh = 1e-9;
        ref var link = ref links[t];
        var fromKwh = link.BaseKw[lane] * hours[t];
        for (var b = t > 0 ? links[t - 1].End : 0; b < link.FirstSpill; b++)
        {
            var width = boxes[b].Low[lane] + boxes[b].High[lane];
            var below = Math.Clamp((stage.MinKw * hours[t]) - fromKwh, 0, width);
            var above = Math.Clamp(fromKwh + width - (stage.MaxKw * hours[t]), 0, width);
            fromKwh += width;
            if (below + above > NegligibleKwh)
            {
                boxes[b].Narrow(lane, width - below - above, target);
                Lanes.At(ref link.Inflow, lane) -= Efficiency(link, b)[lane] * below;
            }
        }

        Lanes.At(ref link.BaseKw, lane) = stage.MinKw;
    }

    /// <summary>Lowers the state's lower bound.</summary>
    private void Deepen(int lane, int t, double kwh)
    {
        ref var box = ref boxes[links[t].FirstState];
        Lanes.At(ref box.LowDual, lane) *= box.Low[lane] / (box.Low[lane] + kwh);
        Lanes.At(ref box.Low, lane) += kwh;
        Lanes.At(ref links[t].Inflow, lane) += kwh;
        if (t + 1 < links.Length)
        {
            Lanes.At(ref links[t + 1].Inflow, lane) -= kwh;
        }
    }

    private void ReadPrices(double[] prices)
    {
        for (var t = 0; t < links.Length; t++)
        {
            links[t].Passed = Lanes.Read(prices, rows, t) * (1 / hours[t]);
        }
    }

    /// <summary>Solves for the duals' step with the work as it stands, without keeping it, and adds the loads' steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLoadSteps(Exchange exchange)
    {
        var next = Vector<double>.Zero;
        for (var t = links.Length - 1; t >= 0; t--)
        {
            ref readonly var link = ref links[t];
            next = (link.Work * link.InversePivot) + (link.Carry * next);
            Lanes.Add(exchange.LoadSteps, rows, t, (link.Passed + (link.CrossGive * next)) * (1 / hours[t]));
        }
    }

    /// <summary>Adds a step of the prices to the work, and leaves the step of the duals in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowPrices(double[] priceSteps)
    {
        var carried = Vector<double>.Zero;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            link.Passed = Lanes.Read(priceSteps, rows, t) * (1 / hours[t]);
            carried += link.CrossGive * link.Passed;
            link.Work += carried;
            carried *= link.Carry;
        }

        var next = Vector<double>.Zero;
        for (var t = links.Length - 1; t >= 0; t--)
        {
            ref var link = ref links[t];
            link.Work = next = (link.Work * link.InversePivot) + (link.Carry * next);
            link.DualStep += next;
        }
    }
}
