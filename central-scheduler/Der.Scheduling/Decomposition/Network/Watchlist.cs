using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Der.Scheduling.Decomposition.Network;

/// <summary>A limit that is near, with what a device pays for each kW or pu of it: one price inside, and one beyond.</summary>
internal struct Watch
{
    public Limit Limit;
    public int Interval;
    public double Slack;
    public double Tolerance;

    /// <summary>The limit's multiplier, as far as it is known.</summary>
    public double Price;

    /// <summary>How far the two prices lie from the multiplier. Zero until a repair has looked at the limit.</summary>
    public double Markup;
    public double InsidePrice;
    public double BeyondPrice;

    public readonly bool IsBreached => Slack < -Tolerance;

    /// <summary>What a breach adds to the price.</summary>
    public readonly double SurchargeAt(double slack) => slack < -Tolerance ? BeyondPrice - InsidePrice : 0;
}

/// <summary>The limits that are priced or near.</summary>
internal sealed class Watchlist
{
    /// <summary>A limit is near if this much more load could pass it.</summary>
    private const double NearKw = 4;

    private readonly Zone zone;
    private readonly Shortlist shortlist;
    private readonly List<Watch> watches = [];
    private readonly List<int>?[] byGauge;
    private readonly bool[] watched;
    private readonly List<(Limit Limit, double Slack)> near = [];

    public Watchlist(Zone zone, IEnumerable<PricedLimit> prices)
    {
        this.zone = zone;
        shortlist = new Shortlist(zone);
        byGauge = new List<int>?[zone.Limits.GaugeCount];
        watched = new bool[2 * zone.Limits.Lower.Length];
        foreach (var (limit, price) in prices)
        {
            Add(limit, price);
        }
    }

    public Span<Watch> All => CollectionsMarshal.AsSpan(watches);

    public bool IsBreached => watches.Exists(watch => watch.IsBreached);

    /// <summary>The nodes on the way to the watched voltages, parents first.</summary>
    public int[] VoltageNodes { get; private set; } = [];

    /// <summary>Indices into <see cref="All"/>.</summary>
    public ReadOnlySpan<int> On(int gauge) => CollectionsMarshal.AsSpan(byGauge[gauge]);

    /// <summary>Adds limits that have come near, and reads every slack afresh.</summary>
    /// <param name="everyBreach">Whether to add even the breaches that a worse one speaks for.</param>
    /// <param name="breachesOnly">Whether to leave out limits that are near but kept, which saves time.</param>
    public void Update(double[] readings, bool everyBreach, bool breachesOnly)
    {
        FindNear(readings, breachesOnly ? 0 : NearKw);

        // Breaches go first and alone, so that no limit that is kept can speak for one that is not.
        foreach (var (limit, slack) in near.Where(found => found.Slack < -zone.Limits.Tolerance(found.Limit.Cell) / 2))
        {
            shortlist.Offer(limit, -slack, watched[limit.Key], insists: everyBreach);
        }

        Array.ForEach(shortlist.Pick(), limit => Add(limit, 0));
        foreach (var (limit, slack) in near)
        {
            shortlist.Offer(limit, (NearKw * zone.UnitOf(limit)) - slack, watched[limit.Key], insists: false);
        }

        Array.ForEach(shortlist.Pick(), limit => Add(limit, 0));
        foreach (ref var watch in All)
        {
            watch.Slack = watch.Limit.Slack(zone.Limits, readings[watch.Limit.Cell]);
        }

        var voltages = Enumerable.Range(zone.Limits.FirstVoltageGauge, zone.Limits.NodeCount);
        VoltageNodes = zone.Influence.NodesLeadingTo(voltages.Where(gauge => byGauge[gauge] is not null));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNear(double[] readings, double nearKw)
    {
        var (lower, upper, intervals) = (zone.Limits.Lower, zone.Limits.Upper, zone.Intervals);
        near.Clear();
        for (int gauge = 0, cell = 0; gauge < byGauge.Length; gauge++)
        {
            var reach = nearKw * zone.Influence.Strongest[gauge];
            for (var end = cell + intervals; cell < end; cell++)
            {
                if (readings[cell] - lower[cell] < reach)
                {
                    near.Add((new Limit(cell, false), readings[cell] - lower[cell]));
                }

                if (upper[cell] - readings[cell] < reach)
                {
                    near.Add((new Limit(cell, true), upper[cell] - readings[cell]));
                }
            }
        }
    }

    private void Add(Limit limit, double price)
    {
        var (gauge, interval) = Math.DivRem(limit.Cell, zone.Intervals);
        (byGauge[gauge] ??= []).Add(watches.Count);
        watched[limit.Key] = true;
        var tolerance = zone.Limits.Tolerance(limit.Cell) / 2;
        watches.Add(new Watch { Limit = limit, Interval = interval, Price = price, Tolerance = tolerance });
    }
}
