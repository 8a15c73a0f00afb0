using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Elimination;

/// <summary>
/// Factorises a <see cref="LimitSystem"/> in one sweep up the grid, in time that grows in step with its size.
/// The matrix is the covariance that the readings would have if the sites' loads were random with covariance M, so this is a
/// Kalman filter on a tree. A branch passes up only its flows, and for each interval one variable for all its voltage limits.
/// </summary>
internal sealed class TreeFactor(Zone zone)
{
    private readonly Buses buses = new(zone.Problem, zone.Sites);
    private readonly Gauges gauges = zone.Problem.Gauges;
    private readonly Tape tape = new();
    private readonly List<Front> open = [];
    private readonly Stack<Front> spare = [];
    private readonly int[] firstRows = new int[zone.Limits.GaugeCount + 1];
    private readonly int[] levelBySlot = new int[zone.Intervals];
    private readonly List<(int Port, double Share)> shares = [];
    private LimitSystem system = new();
    private int nextVariable;

    private int Slots => system.Slots;

    public void Factorise(LimitSystem limits)
    {
        system = limits;
        for (int gauge = 0, row = 0; gauge < firstRows.Length; gauge++)
        {
            for (; row < limits.Rows.Count && limits.Rows[row].Gauge < gauge; row++)
            {
                // Finds the gauge's first row.
            }

            firstRows[gauge] = row;
        }

        tape.Clear();
        foreach (var bus in buses.ChildrenFirst)
        {
            var front = Assemble(bus);
            ObserveFlows(front, bus);
            for (var port = bus.Gauges.Count - 1; port >= 0; port--)
            {
                if (bus.Gauges[port] < zone.Limits.NodeCount)
                {
                    PassLevelsUp(front, bus.Gauges[port]);
                }
            }

            open.Add(front);
        }

        open.ForEach(spare.Push);
        open.Clear();
    }

    /// <summary>Replaces right-hand sides, by row, with the solution.</summary>
    public void Solve(Span<double> rows) => tape.Solve(rows);

    private int Flow(int gauge) => buses.Port[gauge] * Slots;

    private int RowCount(int gauge) => firstRows[gauge + 1] - firstRows[gauge];

    private Front Assemble(Bus bus)
    {
        var firstChild = open.Count - bus.Children.Count;
        nextVariable = bus.Gauges.Count * Slots;
        var size = nextVariable;
        foreach (var gauge in bus.Gauges)
        {
            size += gauge < zone.Limits.NodeCount ? RowCount(zone.Limits.VoltageGauge(gauge)) : 0;
        }

        for (var child = firstChild; child < open.Count; child++)
        {
            size += open[child].Levels.Count;
        }

        var front = spare.TryPop(out var used) ? used : new Front(tape);
        front.Reset(size);
        front.Bus = bus;
        foreach (var site in bus.Sites)
        {
            AddSite(front, site);
        }

        for (var child = firstChild; child < open.Count; child++)
        {
            AddFlows(front, open[child]);
            AddLevels(front, open[child]);
            spare.Push(open[child]);
        }

        open.RemoveRange(firstChild, bus.Children.Count);
        return front;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSite(Front front, int site)
    {
        var connection = zone.Sites.All[site].Connection;
        shares.Clear();
        for (var i = 0; i < connection.Nodes.Count; i++)
        {
            shares.Add((Flow(connection.Nodes[i]), 1.0 / connection.Nodes.Count));
        }

        if (connection.Home is { } home)
        {
            shares.Add((Flow(zone.Limits.HomeGauge(home)), 1));
        }

        var response = system.Response(site);
        foreach (var (a, shareA) in shares)
        {
            foreach (var (b, shareB) in shares)
            {
                for (var slot = 0; slot < Slots; slot++)
                {
                    // Between two ports, each order of the pair brings one triangle, and the diagonal must come only once.
                    var row = response.Slice(Rows.Triangle(slot), a < b ? slot : slot + 1);
                    AddRun(front, a + slot, b, row, shareA * shareB);
                }
            }
        }
    }

    /// <summary>Where a flow of a child's goes on in the parent's front, or -1 if it ends in the child.</summary>
    private int FlowAbove(int gauge) =>
        gauge < zone.Limits.NodeCount && gauges.Parent(gauge) is >= 0 and var parent && !buses.Together(gauge, parent)
            ? Flow(parent)
            : -1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFlows(Front front, Front child)
    {
        var ports = child.Bus!.Gauges;
        shares.Clear();
        for (var port = 0; port < ports.Count; port++)
        {
            var above = FlowAbove(ports[port]);
            shares.Add((above, 1));
            if (above < 0)
            {
                continue;
            }

            tape.Add(front.Offset + above, child.Offset + (port * Slots), Slots, 1);
            for (var slot = 0; slot < Slots; slot++)
            {
                var row = child.Settled((port * Slots) + slot);
                AddRun(front, above + slot, above, row[(port * Slots)..], 1);
                for (var other = 0; other < port; other++)
                {
                    AddCrossing(front, above + slot, shares[other].Port, row.Slice(other * Slots, Slots));
                }
            }
        }
    }

    /// <summary>
    /// Adds the covariance of one flow with another port's. If the two flow together, it counts twice in the variance.
    /// </summary>
    private static void AddCrossing(Front front, int variable, int first, ReadOnlySpan<double> run)
    {
        if (first < 0)
        {
            return;
        }

        AddRun(front, variable, first, run, 1);
        if (variable >= first && variable < first + run.Length)
        {
            front.At(variable, variable) += run[variable - first];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRun(Front front, int variable, int first, ReadOnlySpan<double> run, double factor)
    {
        if (first + run.Length <= variable + 1)
        {
            front.Row(variable).Slice(first, run.Length).AddScaled(factor, run);
            return;
        }

        for (var i = 0; i < run.Length; i++)
        {
            front.At(variable, first + i) += factor * run[i];
        }
    }

    /// <summary>Follows <see cref="AddFlows"/>, which has left the child's ports' places in <see cref="shares"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevels(Front front, Front child)
    {
        child.Levels.Sort((a, b) => a.Variable.CompareTo(b.Variable));
        var first = nextVariable;
        foreach (var (node, slot, variable) in child.Levels)
        {
            var from = child.Settled(variable);
            var to = front.Row(nextVariable);
            for (var port = 0; port < shares.Count; port++)
            {
                if (shares[port].Port >= 0)
                {
                    to.Slice(shares[port].Port, Slots).AddScaled(1, from[(port * Slots)..]);
                }
            }

            for (var i = first; i <= nextVariable; i++)
            {
                to[i] = from[child.Levels[i - first].Variable];
            }

            tape.Add(front.Offset + nextVariable, child.Offset + variable, 1, 1);
            front.Levels.Add((node, slot, nextVariable++));
        }
    }

    private void ObserveFlows(Front front, Bus bus)
    {
        for (var port = bus.Gauges.Count - 1; port >= 0; port--)
        {
            var gauge = bus.Gauges[port];
            for (var row = firstRows[gauge]; row < firstRows[gauge + 1]; row++)
            {
                front.Observe(Flow(gauge) + system.Rows[row].Slot, row, system.Rows[row].Noise);
            }

            if (gauge < zone.Limits.NodeCount && gauges.Parent(gauge) is >= 0 and var parent && buses.Together(gauge, parent))
            {
                for (var slot = 0; slot < Slots; slot++)
                {
                    front.Add(Flow(parent) + slot, Flow(gauge) + slot, 1);
                }
            }
        }
    }

    /// <summary>Makes all that is known of a node's level agree, and turns it into knowledge of its parent's.</summary>
    private void PassLevelsUp(Front front, int node)
    {
        var gauge = zone.Limits.VoltageGauge(node);
        if (front.Levels.Count == 0 && RowCount(gauge) == 0)
        {
            return;
        }

        TieLevels(front, node);
        for (var row = firstRows[gauge]; row < firstRows[gauge + 1]; row++)
        {
            var (_, slot, noise) = system.Rows[row];
            if (levelBySlot[slot] < 0)
            {
                front.Seed(levelBySlot[slot] = nextVariable++, row, noise);
            }
            else
            {
                front.Observe(levelBySlot[slot], row, noise);
            }
        }

        for (var slot = 0; slot < Slots; slot++)
        {
            if (levelBySlot[slot] >= 0)
            {
                CrossBranch(front, node, slot, levelBySlot[slot]);
            }
        }
    }

    private void TieLevels(Front front, int node)
    {
        Array.Fill(levelBySlot, -1);
        var others = 0;
        for (var i = 0; i < front.Levels.Count; i++)
        {
            var level = front.Levels[i];
            if (level.Node == node)
            {
                ref var known = ref levelBySlot[level.Slot];
                known = known < 0 ? level.Variable : front.Tie(known, level.Variable);
            }
            else
            {
                front.Levels[others++] = level;
            }
        }

        front.Levels.RemoveRange(others, front.Levels.Count - others);
    }

    private void CrossBranch(Front front, int node, int slot, int level)
    {
        if (gauges.IsHeld(node))
        {
            front.Observe(level, -1, 0);
            return;
        }

        foreach (var drop in gauges.Drops(node))
        {
            front.Add(level, Flow(drop.Node) + slot, drop.DropPuPerKw);
        }

        front.Levels.Add((gauges.Parent(node), slot, level));
    }
}
