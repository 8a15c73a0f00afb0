using Der.Scheduling.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;
using Der.Scheduling.Tests.Samples;

namespace Der.Scheduling.Tests.Decomposition;

/// <summary>Each failure names its seed, which <see cref="RandomZone.Draw(int, int)"/> turns back into the scenario.</summary>
public class RandomZoneTests
{
    private static readonly SolveOptions Decomposition = new() { Solver = SolverKind.Decomposition };
    private static readonly SolveOptions Exact = new() { Solver = SolverKind.Exact };

    [Fact]
    public void Every_device_can_follow_its_plan_however_overloaded_the_grid() => ForSeeds(300, seed =>
    {
        var scenario = RandomZone.Draw(seed);

        AssertSound(scenario, Solve(scenario, Decomposition));
    });

    [Fact]
    public void A_warm_start_from_an_unrelated_plan_does_no_harm() => ForSeeds(80, seed =>
    {
        var scenario = RandomZone.Draw(seed);
        var unrelated = new WarmStart(Solve(RandomZone.Draw(seed + 1), Decomposition), ElapsedHours: 0.3);

        AssertSound(scenario, Solve(scenario, Decomposition with { WarmStart = unrelated }));
    });

    [Fact]
    public void A_plan_made_with_no_time_at_all_can_be_followed() => ForSeeds(80, seed =>
    {
        var scenario = RandomZone.Draw(seed);

        AssertSound(scenario, Solve(scenario, Decomposition with { TimeLimit = TimeSpan.Zero }));
    });

    [Fact]
    public void The_exact_optimum_never_exceeds_the_bound()
    {
        var compared = 0;
        ForSeeds(150, seed =>
        {
            var scenario = RandomZone.Draw(seed);
            var plan = Solve(scenario, Decomposition);
            var (ours, best) = (ScoreOf(scenario, plan), ScoreOf(scenario, Solve(scenario, Exact)));

            // The bound says nothing of a plan that is worse on a higher rank, and the exact solver gives each a little slack.
            const double Rounding = 1e-9;
            if (best.Breach <= ours.Breach && best.ShortfallKwh <= ours.ShortfallKwh + Rounding
                && best.Unfairness <= ours.Unfairness + Rounding && best.CurtailedKwh <= ours.CurtailedKwh + Rounding)
            {
                compared++;
                Assert.InRange(best.Objective, double.MinValue, plan.Bound + 0.01 + (1e-4 * Math.Abs(plan.Bound)));
            }
        });

        Assert.InRange(compared, 75, 150);
    }

    [Fact]
    public void By_default_a_small_zone_keeps_the_limits_if_any_plan_does_and_has_the_least_shortfall() => ForSeeds(150, seed =>
    {
        var scenario = RandomZone.Draw(seed);
        var best = Solve(scenario, Exact);
        if (best.Breaches.Count == 0)
        {
            var plan = Solve(scenario, new SolveOptions());

            Assert.Empty(plan.Breaches);
            Assert.InRange(plan.ShortfallKwh, 0, (1.01 * best.ShortfallKwh) + 0.05);
        }
    });

    private static void ForSeeds(int count, Action<int> check) => Assert.All(Enumerable.Range(0, count), check);

    private static Plan Solve(Scenario scenario, SolveOptions options) =>
        Scheduler.Solve(scenario, options, TestContext.Current.CancellationToken);

    private static Score ScoreOf(Scenario scenario, Plan plan) =>
        Scorer.Evaluate(new Problem(scenario), [.. plan.Devices.Select(device => device.PowerKw.ToArray())]);

    private static void AssertSound(Scenario scenario, Plan plan)
    {
        Assert.Empty(Followability.FaultsOf(scenario, plan));
        Assert.InRange(plan.Bound, plan.Objective, double.MaxValue);
        Assert.All(plan.Devices, device => Assert.True(double.IsFinite(device.MarginalValue ?? 0)));
    }
}
