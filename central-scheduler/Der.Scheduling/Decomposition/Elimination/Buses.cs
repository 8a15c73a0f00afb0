using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Elimination;

/// <summary>Flow gauges that must be handled together, such as the phases of one bus and the homes on it.</summary>
internal sealed class Bus
{
    /// <summary>Nodes, parents first, and then homes.</summary>
    public List<int> Gauges { get; } = [];

    public List<int> Sites { get; } = [];

    public List<Bus> Children { get; } = [];
}

/// <summary>Groups gauges into buses that form a forest, so that a branch touches the rest of the grid at one bus only.</summary>
internal sealed class Buses
{
    private readonly Problem problem;
    private readonly int[] leaders;

    public Buses(Problem problem, Sites sites)
    {
        this.problem = problem;
        leaders = [.. Enumerable.Range(0, problem.Limits.FirstVoltageGauge)];
        JoinCoupled(sites);
        int[] parents;
        while (!TryFindParents(out parents) || JoinCycles(parents))
        {
            // Each round joins some buses, so it ends.
        }

        var buses = new Bus[leaders.Length];
        Port = new int[leaders.Length];
        for (var gauge = 0; gauge < leaders.Length; gauge++)
        {
            var bus = buses[Leader(gauge)] ??= new Bus();
            Port[gauge] = bus.Gauges.Count;
            bus.Gauges.Add(gauge);
        }

        for (var s = 0; s < sites.Count; s++)
        {
            buses[Leader(sites.All[s].Connection.Nodes[0])].Sites.Add(s);
        }

        var roots = new List<Bus>();
        foreach (var leader in Enumerable.Range(0, leaders.Length).Where(gauge => leaders[gauge] == gauge))
        {
            (parents[leader] < 0 ? roots : buses[parents[leader]].Children).Add(buses[leader]);
        }

        ChildrenFirst = InPostOrder(roots);
    }

    /// <summary>Each bus comes straight after the buses below it.</summary>
    public Bus[] ChildrenFirst { get; }

    /// <summary>Each flow gauge's place in its bus.</summary>
    public int[] Port { get; }

    public bool Together(int gauge, int other) => Leader(gauge) == Leader(other);

    private static Bus[] InPostOrder(List<Bus> roots)
    {
        var order = new List<Bus>();
        var waiting = new Stack<Bus>(roots);
        while (waiting.TryPop(out var bus))
        {
            order.Add(bus);
            bus.Children.ForEach(waiting.Push);
        }

        order.Reverse();
        return [.. order];
    }

    private void JoinCoupled(Sites sites)
    {
        for (var n = 0; n < problem.Limits.NodeCount; n++)
        {
            foreach (var drop in problem.Gauges.Drops(n))
            {
                Join(n, drop.Node);
            }
        }

        foreach (var connection in sites.All.Select(site => site.Connection))
        {
            foreach (var node in connection.Nodes)
            {
                Join(node, connection.Home is { } home ? problem.Limits.HomeGauge(home) : connection.Nodes[0]);
            }
        }
    }

    /// <summary>Fails if some bus has two parents, and joins them.</summary>
    private bool TryFindParents(out int[] parents)
    {
        parents = new int[leaders.Length];
        Array.Fill(parents, -1);
        var found = true;
        for (var n = problem.Limits.NodeCount - 1; n >= 0; n--)
        {
            var parent = problem.Gauges.Parent(n);
            if (parent < 0 || Together(n, parent))
            {
                continue;
            }

            ref var known = ref parents[Leader(n)];
            found &= known < 0 || !Join(known, parent);
            known = Leader(parent);
        }

        return found;
    }

    private bool JoinCycles(int[] parents)
    {
        var joined = false;
        var visitedFrom = new int[parents.Length];
        for (var start = 0; start < parents.Length; start++)
        {
            var bus = start;
            for (; bus >= 0 && visitedFrom[bus] == 0; bus = parents[bus])
            {
                visitedFrom[bus] = start + 1;
            }

            joined |= bus >= 0 && visitedFrom[bus] == start + 1 && Join(bus, parents[bus]);
        }

        return joined;
    }

    private int Leader(int gauge)
    {
        while (leaders[gauge] != gauge)
        {
            gauge = leaders[gauge] = leaders[leaders[gauge]];
        }

        return gauge;
    }

    private bool Join(int gauge, int other)
    {
        var (a, b) = (Leader(gauge), Leader(other));
        leaders[Math.Max(a, b)] = Math.Min(a, b);
        return a != b;
    }
}
