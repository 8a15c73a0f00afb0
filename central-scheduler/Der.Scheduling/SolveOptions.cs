using Der.Scheduling.Plans;

namespace Der.Scheduling;

public enum SolverKind
{
    /// <summary>The decomposition, and then the exact solver if a small zone's plan is not proven within the gap.</summary>
    Auto,
    Exact,
    Decomposition,
}

public sealed record SolveOptions
{
    public SolverKind Solver { get; init; }

    /// <summary>When it runs out, the best plan so far is returned. A solve that it cuts short is not repeatable.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The solver may stop once the objective is within this share of the bound. Null leaves it to the solver.</summary>
    public double? RelativeGap { get; init; }

    /// <summary>The most threads to use. Null means one for each core. The plan does not depend on it.</summary>
    public int? Threads { get; init; }

    public WarmStart? WarmStart { get; init; }
}

/// <summary>An earlier plan for the same zone. Its devices and intervals may differ from the new scenario's.</summary>
/// <param name="ElapsedHours">From the start of that plan's first interval to the start of the new scenario's.</param>
public sealed record WarmStart(Plan Plan, double ElapsedHours)
{
    /// <summary>
    /// For the same devices and intervals only. The decomposition then switches nothing, and moves no power by more than this
    /// share of its range, whatever gap or breach that leaves.
    /// </summary>
    internal double? Reach { get; init; }
}
