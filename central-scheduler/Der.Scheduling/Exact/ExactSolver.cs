using Der.Scheduling.Model;

namespace Der.Scheduling.Exact;

/// <summary>Solves the operational model as one mixed-integer programme, rank after rank.</summary>
internal sealed class ExactSolver : IDisposable
{
    private const double DefaultRelativeGap = 1e-4;

    /// <summary>Ends a search that cannot close its gap. Unlike a time limit, it does so repeatably.</summary>
    private const int MaxNodes = 500;

    /// <summary>Of a time limit. The rest is left for the decomposition, in case there is no plan by then.</summary>
    private const double TimeShare = 0.7;

    private readonly Formulation formulation;
    private readonly LazyLimits limits;
    private readonly RankSearch search;
    private readonly double relativeGap;

    private ExactSolver(Problem problem, double relativeGap, CancellationToken stop)
    {
        this.relativeGap = relativeGap;
        formulation = new Formulation(problem);
        limits = new LazyLimits(problem, formulation.Program, formulation.Devices, formulation.Breach);
        search = new RankSearch(formulation, limits, stop);
    }

    /// <returns>Null if the time limit ran out before the last rank had a plan.</returns>
    public static Solution? Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        stop.CancelAfter((options.TimeLimit * TimeShare) ?? Timeout.InfiniteTimeSpan);
        using var solver = new ExactSolver(problem, options.RelativeGap ?? DefaultRelativeGap, stop.Token);
        var solution = solver.Solve();
        cancellationToken.ThrowIfCancellationRequested();
        return solution;
    }

    public void Dispose() => search.Dispose();

    private Solution? Solve()
    {
        // Most snapshots have no breach, shortfall or curtailment, and one solve shows it.
        Array.ForEach(formulation.Ranks, rank => rank.Hold(0));
        var result = MinimiseLoss(null);
        if (result.Values is null && SettleRanks() is { } settled)
        {
            result = MinimiseLoss(settled);
        }

        if (result.Values is not { } values)
        {
            return null;
        }

        var duals = result.Relaxation.Duals;
        formulation.Program.Binaries.ForEach(column => RoundIfPresent(values, column));
        return new Solution(SolverKind.Exact, limits.PowersAt(values), -result.Bound)
        {
            MarginalValues = [.. formulation.Devices.Select(device => device.MarginalValue(duals))],
            LimitPrices = limits.Prices(duals),
        };
    }

    private static void RoundIfPresent(double[] values, int column)
    {
        if (column < values.Length)
        {
            values[column] = Math.Round(values[column]);
        }
    }

    private RankResult MinimiseLoss(double[]? known) =>
        search.Minimise(formulation.Loss, new SearchLimits(relativeGap, AbsoluteGap: 1e-4, MaxNodes), known);

    /// <summary>Holds every rank above the objective at its least, and returns a point that keeps them all.</summary>
    private double[]? SettleRanks()
    {
        Array.ForEach(formulation.Ranks, rank => rank.Release());

        // Again hoping for the best: if some plan has no breach, the search for the least shortfall finds one.
        formulation.Breach.Hold(0);
        var values = Settle(formulation.Shortfall, null);
        if (values is null)
        {
            formulation.Breach.Release();
            values = Settle(formulation.Breach, null) is { } leastBreach ? Settle(formulation.Shortfall, leastBreach) : null;
        }

        if (values is not null && !Rank.IsZero(formulation.Shortfall.Cost.ValueAt(values)) && formulation.Fairness.Activate())
        {
            values = Settle(formulation.Fairness.Rank, values);
        }

        if (values is not null && Rank.IsZero(formulation.Curtailment.Cost.ValueAt(values)))
        {
            formulation.Curtailment.Hold(0);
            return values;
        }

        return values is null ? null : Settle(formulation.Curtailment, values);
    }

    private double[]? Settle(Rank rank, double[]? known)
    {
        var values = search.Minimise(rank.Cost, new SearchLimits(relativeGap, rank.AbsoluteGap, MaxNodes), known).Values;
        if (values is not null)
        {
            formulation.Fairness.Correct(values);
            rank.Hold(rank.Cost.ValueAt(values));
        }

        return values;
    }
}
