using System.Diagnostics;
using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

/// <summary>
/// Plans on a feeder's linear network, checks the plan by the full power flow, and where the two disagree corrects the network
/// and plans again. An instance is for one thread at a time, and remembers nothing from one solve to the next.
/// </summary>
public sealed class FeederScheduler(Feeder feeder, GridLimits limits)
{
    private const int MaxRounds = 20;

    /// <summary>
    /// Many plans are about equally good, and each has errors of its own on the linear network. So after this many, the plan
    /// is only mended: it then moves less in each round, and the errors shrink with it.
    /// </summary>
    private const int FullSolves = 2;

    private readonly WatchedGrid grid = new(feeder, limits);

    /// <summary>The nodes of the linear network that carry a power which these connections share equally.</summary>
    public IReadOnlyList<NodeShare> NodesOf(IReadOnlyList<int> connections) =>
        [.. connections.SelectMany(grid.Lineariser.NodesOf).Select(node => node with { Share = node.Share / connections.Count })];

    /// <summary>The scenario on the linear network that is exact for the base load alone.</summary>
    public Scenario Linearise(FeederScenario scenario) => Place(scenario, grid.Lineariser.Linearise(scenario.BaseLoad).Network);

    /// <param name="options">Its time limit is for all rounds together.</param>
    public CheckedPlan Solve(FeederScenario scenario, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        var clock = Stopwatch.StartNew();
        options ??= new SolveOptions();
        var atBase = new Lazy<Linearisation>(() => grid.Lineariser.Linearise(scenario.BaseLoad));
        var start = options.WarmStart is { } earlier
            ? grid.Lineariser.Linearise(scenario.BaseLoad, DeviceLoad.Expected(scenario, earlier))
            : atBase.Value;
        var linear = Place(scenario, start.Network);
        var corrections = new Corrections(grid, atBase, scenario.IntervalHours.Count);

        var latest = PlanAndCheck(options.WarmStart);
        var (best, rounds) = (latest, 1);
        for (; corrections.Learn(latest, linear.Network); rounds++)
        {
            if (rounds == MaxRounds || clock.Elapsed >= options.TimeLimit)
            {
                return best.Conclude(rounds, clock.Elapsed.TotalSeconds);
            }

            linear = linear with { Network = corrections.Apply(latest.Network) };
            latest = PlanAndCheck(new WarmStart(latest.Plan, ElapsedHours: 0) { IsOnlyMended = rounds >= FullSolves });
            best = latest.Demerit.CompareTo(best.Demerit) < 0 ? latest : best;
        }

        return latest.Conclude(rounds, clock.Elapsed.TotalSeconds);

        Verdict PlanAndCheck(WarmStart? warmStart)
        {
            var timeLeft = options.TimeLimit - clock.Elapsed;
            var round = options with { WarmStart = warmStart, TimeLimit = timeLeft < TimeSpan.Zero ? TimeSpan.Zero : timeLeft };
            var plan = Scheduler.Solve(linear, round, cancellationToken);
            var atPlan = grid.Lineariser.Linearise(scenario.BaseLoad, DeviceLoad.Of(scenario, plan));
            var verdict = new Verdict(grid, plan, atPlan, atBase, scenario.FirmHours);
            return verdict;
        }
    }

    private Scenario Place(FeederScenario scenario, LinearNetwork network) => new()
    {
        IntervalHours = scenario.IntervalHours,
        Network = network,
        Devices = [.. scenario.Devices.Select(device => device with { Nodes = EqualNodes(device.Nodes) })],
        PvFactor = scenario.PvFactor,
        Homes = scenario.Homes,
        WearPerKwh = scenario.WearPerKwh,
        PriceWeight = scenario.PriceWeight,
    };

    /// <summary>A node that carries twice as much as another is listed twice.</summary>
    private int[] EqualNodes(IReadOnlyList<int> connections)
    {
        var shares = NodesOf(connections);
        var least = shares.Min(node => node.Share);
        return [.. shares.SelectMany(node => Enumerable.Repeat(node.Node, (int)Math.Round(node.Share / least)))];
    }
}
