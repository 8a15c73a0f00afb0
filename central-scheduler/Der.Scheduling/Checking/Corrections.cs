using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

internal enum NextStep
{
    Solve,

    /// <summary>
    /// Many plans are about equally good, and each has errors of its own on the linear network. A plan that is only mended
    /// moves less in each round, and the errors shrink with it.
    /// </summary>
    Mend,

    /// <summary>Another round could do no better.</summary>
    Stop,
}

/// <summary>What earlier rounds have taught about where a fresh linearisation is not enough.</summary>
internal sealed class Corrections(WatchedGrid grid, Lazy<Linearisation> atBase, int intervals)
{
    /// <summary>The most that a margin grows in one round. The fresh linearisation has taken up the breach itself.</summary>
    private const double LargestStep = 0.01;

    /// <summary>A limit that has widened by less than this share is not worth another round.</summary>
    private const double SmallestGain = 0.002;

    // Errors up to these shares are mended. Larger ones are worth a full solve.
    private const double LargeFirstError = 0.03;
    private const double LargeError = 0.15;

    /// <summary>Further margins, as shares of the band or the limit.</summary>
    private readonly Dictionary<LimitAt, double> margins = [];

    /// <summary>
    /// For voltages that have been broken: the limit on the level, before its offset, that would have kept them. A tap or a
    /// capacitor that is on the point of switching goes one way in one round and the other way in the next.
    /// </summary>
    private readonly Dictionary<LimitAt, double> safeLevelsPu = [];
    private readonly Excuses excuses = new(atBase, intervals);

    /// <summary>The breaches that the last full solve was left with.</summary>
    private Dictionary<LimitAt, double> unmendable = [];
    private int rounds;

    /// <summary>The network for the first round.</summary>
    public LinearNetwork Begin(Scenario scenario)
    {
        excuses.GrantWhereHopeless(scenario);
        return Apply(scenario.Network);
    }

    /// <param name="plannedOn">The network that the judged plan was made on.</param>
    /// <param name="made">How that plan was made.</param>
    public NextStep Learn(Verdict verdict, LinearNetwork plannedOn, NextStep made)
    {
        // Harm that the solver saw coming is either a trade, or forced: by a running appliance, or a room at its floor.
        var left = BreachesLeft(verdict);
        unmendable = made == NextStep.Solve ? left : unmendable;
        var harms = verdict.Harms.ToLookup(harm => LimitsOf(harm).Any(left.ContainsKey));
        var (foreseen, surprises) = (harms[true], harms[false]);
        var needsSolve = made == NextStep.Solve
            ? foreseen.Any() && excuses.Widen(foreseen.Select(harm => harm.Interval).Distinct(), left)
            : foreseen.Any(harm => !LimitsOf(harm).Any(unmendable.ContainsKey));

        // The first plan is far from the point of its linearisation, and says little about the next.
        var isFirst = rounds++ == 0;
        MoveMargins(isFirst ? [] : surprises, verdict);

        // Room that the solver knew of is too small for a device that only switches.
        var newRoom = verdict.UnusedRoom.Where(room => Gain(room.Limit, plannedOn, verdict.Network) > SmallestGain);
        var error = surprises.Select(harm => harm.Share).Concat(newRoom.Select(room => room.Share)).DefaultIfEmpty().Max();
        if (needsSolve || error > (isFirst ? LargeFirstError : LargeError))
        {
            return NextStep.Solve;
        }

        return error > 0 ? NextStep.Mend : NextStep.Stop;
    }

    public LinearNetwork Apply(LinearNetwork network)
    {
        var nodes = network.Nodes.ToArray();
        var corrected = margins.Keys.Concat(excuses.Amounts.Keys);
        foreach (var (index, kind) in corrected.Select(limit => (limit.Node, limit.Kind)).Distinct())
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

    private Dictionary<LimitAt, double> BreachesLeft(Verdict verdict)
    {
        var left = new Dictionary<LimitAt, double>();
        foreach (var (kind, place, interval, amount) in verdict.Plan.Breaches)
        {
            if (kind is not (LimitKind.HomeImport or LimitKind.HomeExport))
            {
                left[new LimitAt(grid.NodeNamed(verdict.Network, place), kind, interval)] = amount;
            }
        }

        return left;
    }

    private void MoveMargins(IEnumerable<Harm> harms, Verdict verdict)
    {
        foreach (var shares in harms.SelectMany(LimitsOf, (harm, limit) => (limit, harm.Share)).GroupBy(pair => pair.limit))
        {
            var limit = shares.Key;
            margins[limit] = margins.GetValueOrDefault(limit) + Math.Min(LargestStep, shares.Max(pair => pair.Share));
            if (limit.IsVoltage && verdict.Flow.Converged(limit.Interval))
            {
                safeLevelsPu[limit] = Remembered(verdict.Network, limit) - limit.OffsetPuIn(verdict.Network);
            }
        }

        foreach (var (limit, share) in verdict.UnusedRoom)
        {
            safeLevelsPu.Remove(limit);
            margins[limit] = Math.Max(0, margins.GetValueOrDefault(limit) - share + (2 * WatchedGrid.Margin));
        }
    }

    /// <summary>The tighter of a limit as it is now and as it was when it was broken.</summary>
    private double Remembered(LinearNetwork network, LimitAt limit)
    {
        var value = limit.ValueIn(network);
        var earlier = safeLevelsPu.TryGetValue(limit, out var levelPu) ? levelPu + limit.OffsetPuIn(network) : value;
        return limit.Outward * (earlier - value) < 0 ? earlier : value;
    }

    private double Corrected(LinearNetwork network, LimitAt limit)
    {
        var value = Remembered(network, limit);
        if (!double.IsFinite(value))
        {
            return value;
        }

        var margin = margins.GetValueOrDefault(limit) * (limit.IsVoltage ? grid.BandPu : value);
        return Math.Max(0, value + (limit.Outward * (excuses.Amounts.GetValueOrDefault(limit) - margin)));
    }

    /// <summary>The share by which a limit is wider in the next round than it was in the last.</summary>
    private double Gain(LimitAt limit, LinearNetwork last, LinearNetwork next)
    {
        var raised = Corrected(next, limit) - limit.ValueIn(last);
        var liftPu = limit.OffsetPuIn(next) - limit.OffsetPuIn(last);
        return limit.IsVoltage ? limit.Outward * (raised - liftPu) / grid.BandPu : raised / limit.ValueIn(next);
    }

    private IEnumerable<LimitAt> LimitsOf(Harm harm)
    {
        LimitKind[] kinds = grid.IsVoltage(harm.Watch)
            ? [harm.Value < grid.Limits.MinVoltagePu ? LimitKind.MinVoltage : LimitKind.MaxVoltage]
            : [LimitKind.Import, LimitKind.Export];
        return grid.Lineariser.NodesWatching(harm.Watch)
            .SelectMany(_ => kinds, (node, kind) => new LimitAt(node, kind, harm.Interval));
    }
}
