using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Decomposition.Network;

/// <summary>How much of a watched limit one kW at a site uses. It is negative if load relieves the limit.</summary>
internal readonly record struct Exposure(int Watch, double PerKw);

/// <summary>Works out how one site at a time bears on the watched limits. It is scratch space for one thread.</summary>
internal sealed class Exposures(Zone zone, Watchlist watchlist)
{
    private readonly double[] effects = new double[zone.Limits.GaugeCount];
    private readonly List<int> moved = [];
    private readonly List<Exposure> exposures = [];

    /// <summary>The result holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Exposure> Of(Device connection)
    {
        TraceFlows(connection);
        TraceVoltages();
        exposures.Clear();
        var watches = watchlist.All;
        foreach (var gauge in moved)
        {
            foreach (var watch in watchlist.On(gauge))
            {
                exposures.Add(new Exposure(watch, watches[watch].Limit.Sign * effects[gauge]));
            }

            effects[gauge] = 0;
        }

        moved.Clear();
        return CollectionsMarshal.AsSpan(exposures);
    }

    private void TraceFlows(Device connection)
    {
        for (var i = 0; i < connection.Nodes.Count; i++)
        {
            var share = 1.0 / connection.Nodes.Count;
            for (var n = connection.Nodes[i]; n >= 0; n = zone.Problem.Gauges.Parent(n))
            {
                Move(n, share);
            }
        }

        if (connection.Home is { } home)
        {
            Move(zone.Limits.HomeGauge(home), 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceVoltages()
    {
        var (gauges, first) = (zone.Problem.Gauges, zone.Limits.FirstVoltageGauge);
        foreach (var n in watchlist.VoltageNodes)
        {
            var effect = effects[first + gauges.Parent(n)];
            foreach (var drop in gauges.Drops(n))
            {
                effect -= drop.DropPuPerKw * effects[drop.Node];
            }

            if (effect != 0)
            {
                Move(first + n, effect);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int gauge, double effect)
    {
        if (effects[gauge] == 0)
        {
            moved.Add(gauge);
        }

        effects[gauge] += effect;
    }
}
