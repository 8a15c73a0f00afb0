using System.Diagnostics;
using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

/// <summary>
/// Plans on a feeder's linear network, checks the plan by the full power flow, and where the two disagree corrects the network
/// and plans again. An instance is for one thread at a time, and remembers nothing from one solve to the next.
/// </summary>
public sealed class FeederScheduler
{
    /// <summary>Plans aim this share of a rating, or of the voltage band, inside it. Most then hold at the first attempt.</summary>
    private const double Margin = 0.005;

    private const int MaxRounds = 8;

    private readonly Feeder feeder;
    private readonly GridLimits limits;
    private readonly Lineariser lineariser;

    public FeederScheduler(Feeder feeder, GridLimits limits)
    {
        (this.feeder, this.limits) = (feeder, limits);
        var marginPu = Margin * (limits.MaxVoltagePu - limits.MinVoltagePu);
        lineariser = new Lineariser(
            feeder, new GridLimits(limits.MinVoltagePu + marginPu, limits.MaxVoltagePu - marginPu, limits.MaxLoading * (1 - Margin)));
    }

    /// <summary>The nodes of the linear network that carry a power which these connections share equally.</summary>
    public IReadOnlyList<NodeShare> NodesOf(IReadOnlyList<int> connections) =>
        [.. connections.SelectMany(lineariser.NodesOf).Select(node => node with { Share = node.Share / connections.Count })];

    /// <param name="options">Its time limit is for all rounds together.</param>
    public CheckedPlan Solve(FeederScenario scenario, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        var clock = Stopwatch.StartNew();
        options ??= new SolveOptions();
        var start = lineariser.Linearise(scenario.BaseLoad, options.WarmStart is { } warm ? DeviceLoad.Expected(scenario, warm) : null);
        var baseFlow = new Lazy<FlowResults>(() => options.WarmStart is null ? start.Flow : lineariser.Linearise(scenario.BaseLoad).Flow);
        var linear = new Scenario
        {
            IntervalHours = scenario.IntervalHours,
            Network = start.Network,
            Devices = [.. scenario.Devices.Select(device => device with { Nodes = EqualNodes(device.Nodes) })],
            PvFactor = scenario.PvFactor,
            Homes = scenario.Homes,
            WearPerKwh = scenario.WearPerKwh,
            PriceWeight = scenario.PriceWeight,
        };

        var (best, bestExcess, rounds, next) = ((CheckedPlan?)null, double.PositiveInfinity, 0, options);
        while (best is null || (bestExcess > 0 && rounds < MaxRounds && !(clock.Elapsed >= options.TimeLimit)))
        {
            var plan = Scheduler.Solve(linear, next, cancellationToken);
            var (network, flow) = lineariser.Linearise(scenario.BaseLoad, DeviceLoad.Of(scenario, plan));
            var breaches = Breaches(flow, baseFlow);
            var excess = breaches.Where(breach => !breach.IsFromBaseLoad).Sum(breach => breach.Excess);
            rounds++;
            if (best is null || excess < bestExcess)
            {
                (best, bestExcess) = (new CheckedPlan(plan, network, flow, breaches, rounds), excess);
            }

            linear = linear with { Network = network };
            next = options with { WarmStart = new WarmStart(plan, 0), TimeLimit = Left(options.TimeLimit, clock) };
        }

        var homeBreaches = best.Plan.Breaches.Where(breach => breach.Limit is LimitKind.HomeImport or LimitKind.HomeExport);
        return best with { Plan = best.Plan with { Breaches = [.. homeBreaches], SolveSeconds = clock.Elapsed.TotalSeconds }, Rounds = rounds };
    }

    private static TimeSpan? Left(TimeSpan? limit, Stopwatch clock) => limit - clock.Elapsed is { Ticks: > 0 } left ? left : limit;

    /// <summary>A node that carries twice as much as another is listed twice.</summary>
    private int[] EqualNodes(IReadOnlyList<int> connections)
    {
        var shares = NodesOf(connections);
        var least = shares.Min(node => node.Share);
        return [.. shares.SelectMany(node => Enumerable.Repeat(node.Node, (int)Math.Round(node.Share / least)))];
    }

    private List<GridBreach> Breaches(FlowResults flow, Lazy<FlowResults> baseFlow)
    {
        var breaches = new List<GridBreach>();
        for (var interval = 0; interval < flow.Steps; interval++)
        {
            var values = flow.Watched(interval);
            for (var index = 0; index < values.Length; index++)
            {
                var watch = feeder.Watches[index];
                if (limits.Excess(watch, values[index]) is > 0 and var excess)
                {
                    var baseExcess = limits.Excess(watch, baseFlow.Value.Watched(interval)[index]);
                    breaches.Add(new GridBreach(watch, interval, values[index], excess, baseExcess));
                }
            }
        }

        return breaches;
    }
}
