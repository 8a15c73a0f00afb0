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
    /// <summary>Near collapse a breach is far larger than the change that mends it.</summary>
    private const double LargestStep = 0.05;

    /// <summary>A limit that has widened by less than this share is not worth another round.</summary>
    private const double SmallestGain = 0.002;

    // Errors up to these shares are mended. Larger ones are worth a full solve.
    private const double LargeFirstError = 0.03;
    private const double LargeError = 0.15;

    /// <summary>Further margins, as shares of the band or the limit.</summary>
    private readonly Dictionary<LimitAt, double> margins = [];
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
        MoveMargins(isFirst ? [] : surprises, verdict.UnusedRoom);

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

    private void MoveMargins(IEnumerable<Harm> harms, IEnumerable<UnusedRoom> unusedRoom)
    {
        foreach (var shares in harms.SelectMany(LimitsOf, (harm, limit) => (limit, harm.Share)).GroupBy(pair => pair.limit))
        {
            margins[shares.Key] = margins.GetValueOrDefault(shares.Key) + Math.Min(LargestStep, shares.Max(pair => pair.Share));
        }

        foreach (var (limit, share) in unusedRoom)
        {
            margins[limit] = Math.Max(0, margins.GetValueOrDefault(limit) - share + (2 * WatchedGrid.Margin));
        }
    }

    private double Corrected(LinearNetwork network, LimitAt limit)
    {
        var value = limit.ValueIn(network);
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
        var liftPu =
            next.Nodes[limit.Node].VoltageOffsetPu[limit.Interval] - last.Nodes[limit.Node].VoltageOffsetPu[limit.Interval];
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
