using Der.Scheduling.Model;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Decomposition.Network;

/// <summary>Devices that the limits cannot tell apart, because they share their nodes and their home.</summary>
/// <param name="Connection">One of the devices, which stands for the place where all are connected.</param>
internal sealed record Site(Device Connection, int[] Devices);

/// <summary>A zone's sites in depth-first order, so that those below any node are neighbours in the list.</summary>
internal sealed class Sites
{
    private readonly Problem problem;

    public Sites(Problem problem)
    {
        this.problem = problem;
        var rank = DepthFirstRanks(problem);
        All = [.. Enumerable.Range(0, problem.Devices.Length)
            .GroupBy(d => problem.Devices[d].Device, new SameConnection())
            .Select(group => new Site(group.Key, [.. group]))
            .OrderBy(site => rank[site.Connection.Nodes[0]])];
        Of = new int[problem.Devices.Length];
        for (var s = 0; s < All.Length; s++)
        {
            Array.ForEach(All[s].Devices, device => Of[device] = s);
        }
    }

    public Site[] All { get; }

    /// <summary>Each device's site.</summary>
    public int[] Of { get; }

    public int Count => All.Length;

    /// <summary>What loads, by site and interval, change in every cell of <see cref="Limits"/>.</summary>
    public void Spread(double[] loadsKw, double[] cells)
    {
        Array.Clear(cells, 0, problem.Limits.FirstVoltageGauge * problem.Horizon.Count);
        for (var s = 0; s < All.Length; s++)
        {
            problem.Gauges.AddLoad(cells, All[s].Connection, loadsKw.Row(s, problem.Horizon.Count));
        }

        problem.Gauges.Spread(cells);
    }

    /// <summary>What prices on the cells make one kW cost, by site and interval. It overwrites the cells.</summary>
    public void Gather(double[] cells, double[] pricesPerKw)
    {
        problem.Gauges.Gather(cells);
        for (var s = 0; s < All.Length; s++)
        {
            problem.Gauges.PriceFor(cells, All[s].Connection, pricesPerKw.Row(s, problem.Horizon.Count));
        }
    }

    /// <summary>By site and interval.</summary>
    public double[] Loads(double[][] powersKw)
    {
        var loadsKw = new double[Count * problem.Horizon.Count];
        for (var d = 0; d < powersKw.Length; d++)
        {
            loadsKw.Row(Of[d], problem.Horizon.Count).AddScaled(1, powersKw[d]);
        }

        return loadsKw;
    }

    private static int[] DepthFirstRanks(Problem problem)
    {
        var count = problem.Limits.NodeCount;
        var sizes = new int[count];
        for (var n = count - 1; n >= 0; n--)
        {
            sizes[n]++;
            if (problem.Gauges.Parent(n) is >= 0 and var parent)
            {
                sizes[parent] += sizes[n];
            }
        }

        var ranks = new int[count];
        var nextBelow = new int[count];
        var nextRoot = 0;
        for (var n = 0; n < count; n++)
        {
            var parent = problem.Gauges.Parent(n);
            ref var next = ref parent < 0 ? ref nextRoot : ref nextBelow[parent];
            ranks[n] = next;
            next += sizes[n];
            nextBelow[n] = ranks[n] + 1;
        }

        return ranks;
    }

    private sealed class SameConnection : IEqualityComparer<Device>
    {
        public bool Equals(Device? x, Device? y) => x!.Home == y!.Home && x.Nodes.SequenceEqual(y.Nodes);

        public int GetHashCode(Device obj) => HashCode.Combine(obj.Home, obj.Nodes[0]);
    }
}
