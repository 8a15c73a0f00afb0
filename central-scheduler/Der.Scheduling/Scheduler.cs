using Der.Scheduling.Decomposition;
using Der.Scheduling.Exact;
using Der.Scheduling.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling;

/// <summary>Plans a scenario by the operational model.</summary>
public static class Scheduler
{
    /// <summary>Every valid scenario gets a plan that its devices can follow. Limits that cannot be kept are reported.</summary>
    public static Plan Solve(Scenario scenario, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new SolveOptions();
        var budget = new Budget(options.TimeLimit, cancellationToken);
        var problem = new Problem(scenario);
        var zone = new Zone(problem, new Workers(options.Threads));
        var solution = (options.Solver == SolverKind.Exact ? ExactSolver.Solve(problem, options, cancellationToken) : null)
            ?? new DecompositionSolver(zone, options, budget).Solve();
        var plan = Scorer.ToPlan(problem, solution, 0);
        plan = Explainer.AddCauses(plan, problem, solution, solution.FreePowersKw ?? FreePowers(zone, solution));
        return plan with { SolveSeconds = budget.Elapsed.TotalSeconds };
    }

    /// <summary>A device that is no job, and loses nothing, needs no explanation. Its planned powers stand in.</summary>
    private static double[][] FreePowers(Zone zone, Solution solution)
    {
        double[][] powersKw = [.. solution.PowersKw];
        zone.ForDevices((responder, d) =>
        {
            if (zone.Devices[d].Timing is not null || solution.Assessment?.Scores[d] is not { ShortfallKwh: < 1e-9, CurtailedKwh: < 1e-9 })
            {
                responder.Choose(d);
                responder.Best(powersKw[d] = new double[zone.Intervals]);
            }
        });
        return powersKw;
    }
}
