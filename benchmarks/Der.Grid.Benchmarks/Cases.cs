using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;

namespace Der.Grid.Benchmarks;

internal static class Cases
{
    private const int PlanIntervals = 35;

    private static readonly TimeSpan[] Minutes = [.. Enumerable.Range(1, 1440).Select(minute => TimeSpan.FromMinutes(minute))];

    public static Benchmark[] All(string folder)
    {
        var european = Path.Combine(folder, "european-lv", "Master.dss");
        var large = Path.GetFullPath(Path.Combine(folder, "ieee8500", "Master.dss"));
        return
        [
            new("ieee8500: read", () => () => FeederFile.Read(large), OpenDssMs: 100),
            new("ieee8500: one snapshot with controls", () => Snapshot(FeederFile.Read(large)), OpenDssMs: 80),
            new("ieee8500: 1,440 steps, controls off", () => Day(WithShape(large, "off"), stepsPerCall: 48), OpenDssMs: 4900),
            new("ieee8500: the same, one step per call (baseline)", () =>
                Day(WithShape(large, "off"), stepsPerCall: 1), OpenDssMs: 4900),
            new("ieee8500: 1,440 steps, controls on", () => Day(WithShape(large, "static"), stepsPerCall: 48)),
            new($"ieee8500: linearise {PlanIntervals} intervals", () => Linearise(FeederFile.Read(large))),
            new("european-lv: read", () => () => FeederFile.Read(european)),
            new("european-lv: 1,440 minutes", () => Day(FeederFile.Read(european), stepsPerCall: 48), OpenDssMs: 1050),
            new("european-lv: the same, one step per call (baseline)", () => Day(FeederFile.Read(european), 1), OpenDssMs: 1050),
            new($"european-lv: linearise {PlanIntervals} intervals", () => Linearise(FeederFile.Read(european))),
        ];
    }

    private static Action Snapshot(Feeder feeder) => () => new PowerFlow(feeder).SolveSnapshot();

    // Every step yields every voltage and every loading.
    private static Action Day(Feeder feeder, int stepsPerCall) => () =>
    {
        var flow = new PowerFlow(feeder);
        FlowResults? results = null;
        foreach (var times in Minutes.Chunk(stepsPerCall))
        {
            results = flow.SolveModel(times, reuse: results);
            if (!Enumerable.Range(0, results.Steps).All(results.Converged))
            {
                throw new InvalidOperationException("A step did not converge, so its time would mean nothing.");
            }
        }
    };

    private static Action Linearise(Feeder feeder)
    {
        var lineariser = new Lineariser(feeder, new GridLimits());
        var powers = new ConnectionPowers(PlanIntervals, feeder.Connections.Count);
        var random = new Random(1);
        for (var interval = 0; interval < PlanIntervals; interval++)
        {
            foreach (var (index, connection) in feeder.Connections.Index())
            {
                var load = feeder.Loads[connection.Load];
                var share = DayShare(interval / (double)PlanIntervals) * (0.5 + random.NextDouble()) / load.Connections.Count;
                (powers.Kw(interval)[index], powers.Kvar(interval)[index]) = (share * load.Kw, share * load.Kvar);
            }
        }

        return () => lineariser.Linearise(powers);
    }

    private static double DayShare(double partOfDay) => 0.65 - 0.3 * Math.Cos(Math.Tau * partOfDay);

    /// <summary>
    /// The 8500-node feeder has no shapes, so its loads get a day from 35 to 95 %, with 5 % of noise each minute.
    /// </summary>
    private static Feeder WithShape(string master, string controlMode)
    {
        var random = new Random(1);
        var shares = Minutes.Select(time => DayShare(time.TotalDays) + 0.1 * (random.NextDouble() - 0.5));
        var script = Path.GetTempFileName();
        try
        {
            File.WriteAllText(script, $"""
                Redirect "{master}"
                Solve
                Set controlmode={controlMode}
                New LoadShape.day minterval=1 mult=[{string.Join(' ', shares)}]
                BatchEdit Load..* status=variable daily=day
                """);
            return FeederFile.Read(script);
        }
        finally
        {
            File.Delete(script);
        }
    }
}
