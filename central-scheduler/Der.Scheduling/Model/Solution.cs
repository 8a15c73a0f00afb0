using Der.Scheduling.Plans;

namespace Der.Scheduling.Model;

/// <summary>What a solver found, before it is scored.</summary>
/// <param name="PowersKw">By device, then interval. Every device must be able to follow its own.</param>
/// <param name="Bound">See <see cref="Plan.Bound"/>.</param>
internal sealed record Solution(SolverKind Solver, double[][] PowersKw, double Bound)
{
    /// <summary>By device. Only the jobs' entries are used.</summary>
    public double[]? MarginalValues { get; init; }

    /// <summary>
    /// By cell of <see cref="Limits"/>, for each kW or pu: positive on an upper bound and negative on a lower one.
    /// </summary>
    public double[]? LimitPrices { get; init; }

    /// <summary>Whether the decomposition proved the plan as good as was asked.</summary>
    public bool IsProven { get; init; }

    /// <summary>Null if the solver has not worked it out.</summary>
    public Assessment? Assessment { get; init; }

    /// <summary>Each device's best powers on an empty grid, or null if the solver has not worked them out.</summary>
    public double[][]? FreePowersKw { get; init; }
}
