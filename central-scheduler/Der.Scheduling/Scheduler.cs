using System.Diagnostics;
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
        var clock = Stopwatch.StartNew();
        var problem = new Problem(scenario);
        options ??= new SolveOptions();
        var solution = Solve(problem, options, cancellationToken);
        var plan = Explainer.AddCauses(Scorer.ToPlan(problem, solution, 0), problem, solution, FreePowers(problem, options));
        return plan with { SolveSeconds = clock.Elapsed.TotalSeconds };
    }

    private static double[][] FreePowers(Problem problem, SolveOptions options)
    {
        var zone = new Zone(problem, new Workers(options.Threads));
        var powersKw = zone.NewPowers();
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d, null);
            responder.Best(powersKw[d]);
        });
        return powersKw;
    }

    private static Solution Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken) =>
        (options.Solver == SolverKind.Exact ? ExactSolver.Solve(problem, options, cancellationToken) : null)
        ?? DecompositionSolver.Solve(problem, options, cancellationToken);
}
