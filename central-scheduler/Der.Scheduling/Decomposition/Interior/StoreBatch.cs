using System.Numerics;
using System.Runtime.CompilerServices;
using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Stores of like shape, one in each vector lane. A store's balances form a chain, so its Newton step is one sweep along the
/// intervals and one back.
/// </summary>
internal sealed class StoreBatch(Zone zone, int[] devices, ArraySegment<Link> allLinks, ArraySegment<Box> allBoxes) : IPart
{
    private readonly int[] rows = Array.ConvertAll(devices, device => zone.Sites.Of[device] * zone.Intervals);
    private readonly double[] perHour = zone.PerHour;
    private readonly Vector<double> storedPerCharge = Lanes.Of(devices, d => ((Store)zone.Devices[d]).ChargeEfficiency);
    private readonly Vector<double> storedPerDischarge = Lanes.Of(devices, d => 1 / ((Store)zone.Devices[d]).DischargeEfficiency);

    /// <summary>Fairness makes each missing kWh dearer than the last, by this share of the first one's cost.</summary>
    private readonly Vector<double> curvaturePerCost = Lanes.Of(devices, d =>
        zone.Devices[d].SharesFairly ? zone.Weights.Unfairness / zone.Weights.ShortfallSlope(zone.Devices[d], 0) : 0);

    private Aim aim;
    private Vector<double> primalStrides;
    private Vector<double> dualStrides;

    public int[] Devices => devices;

    public Span<Link> Links => allLinks;

    public Span<Box> Boxes => allBoxes;

    /// <summary>What a power box's kWh adds to the store.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Efficiency(in Link link, int box) => box < link.FirstCharge ? storedPerDischarge : storedPerCharge;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Progress Predict(Exchange exchange)
    {
        var links = Links;
        var boxes = Boxes;
        Vector<double> gap = default, imbalance = default;
        Vector<double> stateBefore = default, stepBefore = default, giveBefore = default, workBefore = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            var price = Lanes.Read(exchange.Prices, rows, t) * perHour[t];
            Vector<double> taken = default, takenStep = default, stored = default, storedStep = default;
            Vector<double> gridGive = default, crossGive = default, give = giveBefore;
            for (; b < link.FirstSpill; b++)
            {
                ref var box = ref boxes[b];
                var efficiency = Efficiency(link, b);
                var own = box.Predict(price - (efficiency * link.Dual), curvature: default);
                gap += box.Gap;
                taken += box.Low;
                takenStep += box.Step;
                stored += efficiency * box.Low;
                storedStep += efficiency * box.Step;
                gridGive += own;
                crossGive += efficiency * own;
                give += efficiency * efficiency * own;
            }

            for (; b < link.FirstState; b++)
            {
                ref var box = ref boxes[b];
                give += box.Predict(-link.Dual, Curvature(box));
                gap += box.Gap;
                stored += box.Low;
                storedStep += box.Step;
            }

            Vector<double> state = default, stateStep = default, stateGive = default;
            var holding = (t + 1 < links.Length ? links[t + 1].Dual : default) - link.Dual;
            for (; b < link.End; b++)
            {
                ref var box = ref boxes[b];
                stateGive += box.Predict(holding, Curvature(box));
                gap += box.Gap;
                state += box.Low;
                stateStep += box.Step;
            }

            // The pivot is built from sums of positive terms alone, so gives of very different sizes lose nothing.
            var missing = link.Inflow - (state - stateBefore + stored);
            link.GridGive = gridGive;
            link.CrossGive = crossGive;
            link.Passed = takenStep;
            link.DualStep = default;
            link.InversePivot = Vector<double>.One / (give + stateGive);
            link.Carry = stateGive * link.InversePivot;
            link.Work = missing - (stateStep - stepBefore + storedStep) + workBefore;
            (stateBefore, stepBefore, giveBefore, workBefore) = (state, stateStep, link.Carry * give, link.Carry * link.Work);
            imbalance += Vector.Abs(missing * link.Dual);
            Lanes.Add(exchange.Loads, rows, t, link.BaseKw + (taken * perHour[t]));
        }

        AddLoadSteps(exchange);
        return new Progress(Lanes.Sum(gap, rows.Length), 2 * boxes.Length * rows.Length, Lanes.Sum(imbalance, rows.Length));
    }

    /// <summary>The inverse of a tridiagonal matrix falls off by one factor for each step from its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void AddResponses(LimitSystem system)
    {
        var links = Links;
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
                var cross = link.CrossGive * perHour[t];
                var direct = link.GridGive * (perHour[t] * perHour[t]);
                terms[--slot] = new ResponseTerms(cross, -cross * inverse, direct - (cross * cross * inverse));
            }
        }

        for (var lane = 0; lane < rows.Length; lane++)
        {
            ResponseTerms.AddTo(system.Response(zone.Sites.Of[devices[lane]]), terms, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(Exchange exchange, double target, double trust)
    {
        FollowPrices(exchange.PriceSteps);
        var links = Links;
        var boxes = Boxes;
        aim = new Aim(new Vector<double>(target), new Vector<double>(trust));
        Vector<double> changeBefore = default, workBefore = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            Vector<double> takenStep = default, storedChange = default, stateChange = default;
            for (; b < link.FirstSpill; b++)
            {
                var efficiency = Efficiency(link, b);
                storedChange += efficiency * boxes[b].Correct(link.Passed - (efficiency * link.Work), curvature: default, aim);
                takenStep += boxes[b].Step;
            }

            for (; b < link.FirstState; b++)
            {
                storedChange += boxes[b].Correct(-link.Work, Curvature(boxes[b]), aim);
            }

            var holding = (t + 1 < links.Length ? links[t + 1].Work : default) - link.Work;
            for (; b < link.End; b++)
            {
                stateChange += boxes[b].Correct(holding, Curvature(boxes[b]), aim);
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
        var links = Links;
        var boxes = Boxes;
        Vector<double> primal = default, dual = default;
        var b = 0;
        for (var t = 0; t < links.Length; t++)
        {
            ref readonly var link = ref links[t];
            for (; b < link.FirstSpill; b++)
            {
                boxes[b].Finish(link.Passed - (Efficiency(link, b) * link.Work), curvature: default, aim, ref primal, ref dual);
            }

            var holding = (t + 1 < links.Length ? links[t + 1].Work : default) - link.Work;
            for (; b < link.End; b++)
            {
                boxes[b].Finish(b < link.FirstState ? -link.Work : holding, Curvature(boxes[b]), aim, ref primal, ref dual);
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
        foreach (ref var box in Boxes)
        {
            box.Advance(primal, dual, aim);
        }

        foreach (ref var link in Links)
        {
            link.Dual += dual * link.DualStep;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Loosen(double target, double farthestKwh)
    {
        foreach (ref var box in Boxes)
        {
            box.Loosen(target, farthestKwh);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WeighShortfall(double factor)
    {
        foreach (ref readonly var link in Links)
        {
            foreach (ref var box in Boxes[link.FirstSpill..link.End])
            {
                box.Cost = Vector.MinNative(box.Cost, Vector<double>.Zero) + (factor * ShortfallCost(box));
            }
        }
    }

    /// <summary>Gives the one power that stores as much as the boxes do, even if they charge and discharge at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WritePowers(double[][] powersKw)
    {
        var links = Links;
        for (var t = 0; t < links.Length; t++)
        {
            ref readonly var link = ref links[t];
            var giving = Vector.LessThan(link.BaseKw, Vector<double>.Zero);
            var storedKw = link.BaseKw * Vector.ConditionalSelect(giving, storedPerDischarge, storedPerCharge);
            for (var b = t > 0 ? links[t - 1].End : 0; b < link.FirstSpill; b++)
            {
                storedKw += Efficiency(link, b) * Boxes[b].Low * perHour[t];
            }

            giving = Vector.LessThan(storedKw, Vector<double>.Zero);
            var kw = storedKw / Vector.ConditionalSelect(giving, storedPerDischarge, storedPerCharge);
            for (var lane = 0; lane < devices.Length; lane++)
            {
                powersKw[devices[lane]][t] = kw[lane];
            }
        }

        foreach (var device in devices)
        {
            powersKw[device].AsSpan(links.Length).Clear();
        }
    }

    /// <summary>Among the boxes of spill and state, a positive cost is always that of shortfall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ShortfallCost(in Box box) => Vector.MaxNative(box.Cost, Vector<double>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Curvature(in Box box) => curvaturePerCost * ShortfallCost(box);

    /// <summary>Solves for the duals' step with the work as it stands, without keeping it, and adds the loads' steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLoadSteps(Exchange exchange)
    {
        var links = Links;
        var next = Vector<double>.Zero;
        for (var t = links.Length - 1; t >= 0; t--)
        {
            ref readonly var link = ref links[t];
            next = (link.Work * link.InversePivot) + (link.Carry * next);
            Lanes.Add(exchange.LoadSteps, rows, t, (link.Passed + (link.CrossGive * next)) * perHour[t]);
        }
    }

    /// <summary>Adds a step of the prices to the work, and leaves the step of the duals in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowPrices(double[] priceSteps)
    {
        var links = Links;
        var carried = Vector<double>.Zero;
        for (var t = 0; t < links.Length; t++)
        {
            ref var link = ref links[t];
            link.Passed = Lanes.Read(priceSteps, rows, t) * perHour[t];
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
