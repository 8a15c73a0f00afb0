using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>A limit that is near, with what a device pays for each kW or pu of it: one price inside, and one beyond.</summary>
internal struct Watch
{
    public Limit Limit;
    public int Interval;
    public double Slack;
    public double Tolerance;

    /// <summary>The limit's multiplier, as far as it is known.</summary>
    public double Price;
    public double InsidePrice;
    public double BeyondPrice;

    public readonly bool IsBreached => Slack < -Tolerance;
}

/// <summary>How much of a watched limit one kW at a site uses. It is negative if load relieves the limit.</summary>
internal readonly record struct Exposure(int Watch, double PerKw);

/// <summary>The limits that are priced or near, and how each site bears on them.</summary>
internal sealed class Watchlist(Zone zone)
{
    private readonly List<Watch> watches = [];
    private readonly List<int>?[] byGauge = new List<int>?[zone.Limits.GaugeCount];
    private readonly bool[] watched = new bool[2 * zone.Limits.Lower.Length];
    private readonly double[] effects = new double[zone.Limits.GaugeCount];
    private readonly List<int> moved = [];
    private readonly List<Exposure> exposures = [];
    private int[] voltageNodes = [];

    public Span<Watch> All => CollectionsMarshal.AsSpan(watches);

    public void Add(Limit limit, double price)
    {
        var (gauge, interval) = Math.DivRem(limit.Cell, zone.Intervals);
        (byGauge[gauge] ??= []).Add(watches.Count);
        watched[limit.Key] = true;
        watches.Add(new Watch { Limit = limit, Interval = interval, Price = price, Tolerance = zone.Limits.Tolerance(limit.Cell) / 2 });
    }

    /// <summary>Adds the limits that some kW more would pass, and reads every slack afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(double[] readings, double nearKw)
    {
        var (lower, upper) = (zone.Limits.Lower, zone.Limits.Upper);
        for (int gauge = 0, cell = 0; gauge < byGauge.Length; gauge++)
        {
            var near = nearKw * zone.Influence.Strongest[gauge];
            for (var end = cell + zone.Intervals; cell < end; cell++)
            {
                if (readings[cell] - near < lower[cell] && !watched[2 * cell])
                {
                    Add(new Limit(cell, false), 0);
                }

                if (readings[cell] + near > upper[cell] && !watched[(2 * cell) + 1])
                {
                    Add(new Limit(cell, true), 0);
                }
            }
        }

        foreach (ref var watch in All)
        {
            watch.Slack = watch.Limit.Slack(zone.Limits, readings[watch.Limit.Cell]);
        }

        var voltages = Enumerable.Range(zone.Limits.FirstVoltageGauge, zone.Limits.NodeCount);
        voltageNodes = zone.Influence.NodesLeadingTo(voltages.Where(gauge => byGauge[gauge] is not null));
    }

    /// <summary>The result holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Exposure> ExposuresOf(Device connection)
    {
        zone.Influence.Trace(connection, voltageNodes, effects, moved);
        exposures.Clear();
        var all = All;
        foreach (var gauge in moved)
        {
            foreach (var watch in CollectionsMarshal.AsSpan(byGauge[gauge]))
            {
                exposures.Add(new Exposure(watch, all[watch].Limit.Sign * effects[gauge]));
            }
        }

        return CollectionsMarshal.AsSpan(exposures);
    }
}
