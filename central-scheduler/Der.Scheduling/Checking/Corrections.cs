using Der.Grid.Linear;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Checking;

/// <summary>One limit of the linear network in one interval.</summary>
internal readonly record struct LimitAt(int Node, LimitKind Kind, int Interval)
{
    public bool IsVoltage => Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage;
}

/// <summary>What earlier rounds have taught about where a fresh linearisation is not enough.</summary>
internal sealed class Corrections(WatchedGrid grid, Lazy<Linearisation> atBase, int intervals)
{
    /// <summary>Near collapse a breach is far larger than the change that mends it.</summary>
    private const double LargestStep = 0.05;

    private const double SmallestGain = 0.002;

    /// <summary>Further margins, as shares of the band or the limit.</summary>
    private readonly Dictionary<LimitAt, double> margins = [];

    /// <summary>How far the base load alone passes a limit, in pu or kW, where the plan is no longer asked to mend that.</summary>
    private readonly Dictionary<LimitAt, double> excuses = [];
    private readonly HashSet<int> excusedIntervals = [];
    private int rounds;

    /// <returns>Whether another round could do better.</returns>
    /// <param name="plannedOn">The network that the judged plan was made on.</param>
    public bool Learn(Verdict verdict, LinearNetwork plannedOn)
    {
        // The solver keeps the sum of breaches least, and so may break one limit to ease another that the base load breaks.
        var excusesBefore = excuses.Count;
        var known = verdict.Plan.Breaches.Select(breach => (breach.Limit, breach.Place, breach.Interval)).ToHashSet();
        var traded = known.Select(breach => breach.Interval).Intersect(verdict.Harms.Select(harm => harm.Interval));
        foreach (var interval in traded.Where(excusedIntervals.Add))
        {
            Excuse(interval);
        }

        // What the solver saw coming, it could not avoid: a running appliance, or the heat that holds a room's floor.
        var surprises = verdict.Harms.FindAll(harm =>
            !LimitsOf(harm).Any(limit => known.Contains((limit.Kind, verdict.Network.Nodes[limit.Node].Id, limit.Interval))));

        // The first plan is far from the point of its linearisation, and says little about the next.
        if (++rounds > 1)
        {
            foreach (var shares in surprises.SelectMany(LimitsOf, (harm, limit) => (limit, harm.Share)).GroupBy(pair => pair.limit))
            {
                margins[shares.Key] = margins.GetValueOrDefault(shares.Key) + Math.Min(LargestStep, shares.Max(pair => pair.Share));
            }
        }

        foreach (var (limit, share) in verdict.UnusedRoom)
        {
            margins[limit] = Math.Max(0, margins.GetValueOrDefault(limit) - share + (2 * WatchedGrid.Margin));
        }

        // Room that the solver knew of is too small for a device that only switches.
        var hasMoreRoom = verdict.UnusedRoom.Any(room => Gain(room.Limit, plannedOn, verdict.Network) > SmallestGain);
        return surprises.Count > 0 || hasMoreRoom || excuses.Count > excusesBefore;
    }

    public LinearNetwork Apply(LinearNetwork network)
    {
        var nodes = network.Nodes.ToArray();
        foreach (var (index, kind) in margins.Keys.Concat(excuses.Keys).Select(limit => (limit.Node, limit.Kind)).Distinct())
        {
            Series moved = Enumerable.Range(0, intervals).Select(t => Corrected(network, new LimitAt(index, kind, t))).ToArray();
            nodes[index] = kind switch
            {
                LimitKind.MinVoltage => nodes[index] with { MinVoltagePu = moved },
                LimitKind.MaxVoltage => nodes[index] with { MaxVoltagePu = moved },
                LimitKind.Import => nodes[index] with { ImportLimitKw = moved },
                _ => nodes[index] with { ExportLimitKw = moved },
            };
        }

        return network with { Nodes = nodes };
    }

    private static double ValueOf(LinearNetwork network, LimitAt limit) => limit.Kind switch
    {
        LimitKind.MinVoltage => network.Nodes[limit.Node].MinVoltagePu?[limit.Interval] ?? network.MinVoltagePu,
        LimitKind.MaxVoltage => network.Nodes[limit.Node].MaxVoltagePu?[limit.Interval] ?? network.MaxVoltagePu,
        LimitKind.Import => network.Nodes[limit.Node].ImportLimitKw[limit.Interval],
        _ => network.Nodes[limit.Node].ExportLimitKw[limit.Interval],
    };

    private double Corrected(LinearNetwork network, LimitAt limit)
    {
        var value = ValueOf(network, limit);
        if (!double.IsFinite(value))
        {
            return value;
        }

        var eased = excuses.GetValueOrDefault(limit) - (margins.GetValueOrDefault(limit) * (limit.IsVoltage ? grid.BandPu : value));
        return Math.Max(0, limit.Kind == LimitKind.MinVoltage ? value - eased : value + eased);
    }

    /// <summary>The share by which a limit is wider in the next round than it was in the last.</summary>
    private double Gain(LimitAt limit, LinearNetwork last, LinearNetwork next)
    {
        var raised = Corrected(next, limit) - ValueOf(last, limit);
        if (!limit.IsVoltage)
        {
            return raised / ValueOf(next, limit);
        }

        var liftPu = next.Nodes[limit.Node].VoltageOffsetPu[limit.Interval] - last.Nodes[limit.Node].VoltageOffsetPu[limit.Interval];
        return (limit.Kind == LimitKind.MinVoltage ? liftPu - raised : raised - liftPu) / grid.BandPu;
    }

    private void Excuse(int interval)
    {
        var network = atBase.Value.Network;
        var (flowKw, voltagePu) = (new double[network.Nodes.Count], new double[network.Nodes.Count]);
        network.Flows([.. network.Nodes.Select(node => node.BaseLoadKw[interval])], flowKw);
        network.Voltages(interval, flowKw, voltagePu);
        for (var node = 0; node < flowKw.Length; node++)
        {
            Note(new LimitAt(node, LimitKind.MinVoltage, interval), voltagePu[node]);
            Note(new LimitAt(node, LimitKind.MaxVoltage, interval), voltagePu[node]);
            Note(new LimitAt(node, LimitKind.Import, interval), flowKw[node]);
            Note(new LimitAt(node, LimitKind.Export, interval), -flowKw[node]);
        }

        void Note(LimitAt limit, double reading)
        {
            var value = ValueOf(network, limit);
            var over = limit.Kind == LimitKind.MinVoltage ? value - reading : reading - value;
            if (over > WatchedGrid.Margin * (limit.IsVoltage ? grid.BandPu : value))
            {
                excuses[limit] = over;
            }
        }
    }

    private IEnumerable<LimitAt> LimitsOf(Harm harm)
    {
        LimitKind[] kinds = grid.IsVoltage(harm.Watch)
            ? [harm.Value < grid.Limits.MinVoltagePu ? LimitKind.MinVoltage : LimitKind.MaxVoltage]
            : [LimitKind.Import, LimitKind.Export];
        return grid.Lineariser.NodesWatching(harm.Watch).SelectMany(_ => kinds, (node, kind) => new LimitAt(node, kind, harm.Interval));
    }
}
