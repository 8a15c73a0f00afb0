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
        var solution = Solve(problem, options ?? new SolveOptions(), cancellationToken);
        return Scorer.ToPlan(problem, solution, clock.Elapsed.TotalSeconds);
    }

    private static Solution Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken) =>
        (options.Solver == SolverKind.Exact ? ExactSolver.Solve(problem, options, cancellationToken) : null)
        ?? DecompositionSolver.Solve(problem, options, cancellationToken);
}
