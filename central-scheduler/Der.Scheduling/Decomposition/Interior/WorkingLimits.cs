using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Decomposition.Network;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// The limits' share of the interior-point method. Only limits that the plan comes near take part. Each may be breached at a
/// price, so its multiplier lies between zero and that price, and no problem is infeasible.
/// </summary>
internal sealed class WorkingLimits(Zone zone)
{
    private const double JoinAt = 1;
    private const double LeaveAt = 10;
    private const double LeaveKw = 2;

    private readonly bool[] working = new bool[2 * zone.Limits.Lower.Length];
    private readonly List<Row> rows = [];
    private readonly List<Row> joining = [];
    private double[] solved = [];

    public int Count => rows.Count;

    private Span<Row> Rows => CollectionsMarshal.AsSpan(rows);

    /// <summary>The limits that bind. The others' multipliers are only the barrier's, and a bound is tighter without them.</summary>
    public PricedLimit[] Prices() =>
    [
        .. rows.Where(row => row.Price.Value / zone.UnitPrice(row.Limit) > 1e-3 * row.Price.Dual / zone.UnitOf(row.Limit))
            .Select(row => new PricedLimit(row.Limit, row.Price.Value)),
    ];

    /// <summary>Takes in every limit that another move like the last would pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit(double[] readings, double[] earlier, double target, bool bothWays)
    {
        var (lower, upper) = (zone.Limits.Lower, zone.Limits.Upper);
        joining.Clear();
        for (var cell = 0; cell < readings.Length; cell++)
        {
            var move = readings[cell] - earlier[cell];
            var ahead = readings[cell] + ((bothWays ? -1 : JoinAt) * move);
            if ((ahead < lower[cell] || readings[cell] < lower[cell]) && !working[2 * cell])
            {
                Join(new Limit(cell, false), readings[cell], Math.Abs(move), target);
            }

            if ((ahead > upper[cell] || readings[cell] > upper[cell]) && !working[(2 * cell) + 1])
            {
                Join(new Limit(cell, true), readings[cell], Math.Abs(move), target);
            }
        }

        MergeJoining();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Progress Measure(double[] readings)
    {
        double gap = 0, errorKw = 0;
        foreach (ref var row in Rows)
        {
            var slack = row.Limit.Slack(zone.Limits, readings[row.Limit.Cell]);
            row.Move = Math.Max(Math.Abs(slack - row.Slack), row.Move / 2);
            row.Slack = slack;
            gap += row.Price.Gap + row.Room.Gap;
            errorKw = Math.Max(errorKw, (-slack - row.Room.Dual) / zone.UnitOf(row.Limit));
        }

        return new Progress(gap, 2 * rows.Count, 0, errorKw);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Describe(LimitSystem system)
    {
        var used = new bool[zone.Intervals];
        foreach (ref readonly var row in Rows)
        {
            used[row.Limit.Cell % used.Length] = true;
        }

        system.Reset(used, zone.Sites.Count);
        foreach (ref readonly var row in Rows)
        {
            var (gauge, interval) = Math.DivRem(row.Limit.Cell, used.Length);
            system.Rows.Add(new SystemRow(gauge, system.SlotFrom(interval), row.Noise));
        }
    }

    /// <summary>Changes the multipliers' step so that it agrees with the readings' step, and leaves the change in the cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(TreeFactor factor, double[] cells)
    {
        if (solved.Length < rows.Count)
        {
            solved = new double[2 * rows.Count];
        }

        var all = Rows;
        for (var r = 0; r < all.Length; r++)
        {
            ref readonly var row = ref all[r];
            var own = row.Price.Push - row.Room.Push - row.Slack - (row.Noise * row.Price.Step);
            solved[r] = cells[row.Limit.Cell] + (row.Limit.Sign * own);
        }

        factor.Solve(solved);
        Array.Clear(cells);
        for (var r = 0; r < all.Length; r++)
        {
            ref var row = ref all[r];
            row.Price.Step += row.Limit.Sign * solved[r];
            row.Room.Step = -row.Price.Step;
            cells[row.Limit.Cell] += solved[r];
        }
    }

    public void Correct(double target, double trust)
    {
        foreach (ref var row in Rows)
        {
            row.Price.Correct(target, trust);
            row.Room.Correct(target, trust);
        }
    }

    public void WriteStrides(List<Strides> strides)
    {
        foreach (ref readonly var row in Rows)
        {
            strides.Add(row.Strides);
        }
    }

    /// <summary>Takes the step, lets go of limits that the plan has left far behind, and writes the new multipliers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(StepLengths lengths, double[] cells)
    {
        Array.Clear(cells);
        var kept = 0;
        foreach (ref var row in Rows)
        {
            if (row.Slack > (LeaveKw * zone.UnitOf(row.Limit)) + (LeaveAt * Math.Max(row.Move, Math.Abs(row.Price.DualStep))) && row.Price.Step < 0)
            {
                working[row.Limit.Key] = false;
                continue;
            }

            var own = lengths.Within(row.Strides);
            row.Price.Advance(own.Dual, own.Primal);
            row.Room.Advance(own.Dual, own.Primal);
            cells[row.Limit.Cell] += row.Limit.Sign * row.Price.Value;
            rows[kept++] = row;
        }

        rows.RemoveRange(kept, rows.Count - kept);
    }

    private void Join(Limit limit, double reading, double move, double target)
    {
        var slack = limit.Slack(zone.Limits, reading);
        var breachPrice = zone.BreachPrice(limit);
        var room = Math.Max(Math.Max(Math.Abs(slack), move / 2), 1e-6 * zone.UnitOf(limit));
        var price = Math.Min(target / room, breachPrice / 2);
        var row = new Row { Limit = limit, Slack = slack, Move = move };
        row.Price = Pair.Centred(price, target);
        row.Room = Pair.Centred(breachPrice - price, target);

        // The devices have not seen this price yet, which is as if it had already taken a step to zero.
        row.Price.Step = -price;
        working[limit.Key] = true;
        joining.Add(row);
    }

    /// <summary>Keeps the rows in order of cell.</summary>
    private void MergeJoining()
    {
        var old = rows.Count - 1;
        rows.AddRange(joining);
        for (int added = joining.Count - 1, to = rows.Count - 1; added >= 0; to--)
        {
            rows[to] = old >= 0 && rows[old].Limit.Key > joining[added].Limit.Key ? rows[old--] : joining[added--];
        }
    }

    private struct Row
    {
        public Limit Limit;

        /// <summary>The multiplier, whose dual is the unused part of the limit.</summary>
        public Pair Price;

        /// <summary>What the multiplier lacks of the price of a breach. Its dual is the breach.</summary>
        public Pair Room;

        public double Slack;

        /// <summary>How far the reading has moved in the last few steps.</summary>
        public double Move;

        public readonly double Noise => Price.Stiffness + Room.Stiffness;

        /// <summary>A multiplier belongs to the dual problem, so the two strides change places.</summary>
        public readonly Strides Strides => Room.Measure(Price.Measure(default)) is var own ? new(own.Dual, own.Primal) : default;
    }
}
