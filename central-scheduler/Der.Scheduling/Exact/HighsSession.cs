using System.Globalization;
using System.Runtime.InteropServices;

namespace Der.Scheduling.Exact;

internal enum Outcome
{
    Optimal,
    Infeasible,

    /// <summary>Stopped by a limit or by numerical trouble.</summary>
    Unfinished,
}

/// <param name="Values">By column; null if no feasible point was found.</param>
/// <param name="Duals">By row: what the cost gains when the row's bound rises by one. Only relaxations have them.</param>
/// <param name="Bound">The cost is proven to be no lower.</param>
internal sealed record Answer(Outcome Outcome, double[]? Values, double[] Duals, double Bound);

/// <summary>How near to proven a search must get, and how many branch-and-bound nodes it may spend on that.</summary>
internal readonly record struct SearchLimits(double RelativeGap, double AbsoluteGap, int MaxNodes);

/// <summary>One HiGHS instance that follows a growing programme, and starts each relaxation from the last one's basis.</summary>
internal sealed unsafe class HighsSession : IDisposable
{
    private readonly LinearProgram program;
    private readonly CancellationToken stop;
    private readonly nint highs = Highs.Create();
    private GCHandle<HighsSession> self;
    private int columnsSent;
    private int rowsSent;

    public HighsSession(LinearProgram program, CancellationToken stop)
    {
        this.program = program;
        this.stop = stop;
        self = new GCHandle<HighsSession>(this);
        Set("output_flag", "false");

        // One thread keeps solves repeatable, and leaves the other cores to other zones.
        Set("threads", "1");

        // Most columns cost nothing. Perturbed costs would set them all moving again after each few limits that are added.
        Set("dual_simplex_cost_perturbation_multiplier", 0);
        Check(Highs.SetCallback(highs, &OnProgress, GCHandle<HighsSession>.ToIntPtr(self)));
        foreach (var kind in (int[])[Highs.SimplexInterrupt, Highs.IpmInterrupt, Highs.MipInterrupt])
        {
            Check(Highs.StartCallback(highs, kind));
        }
    }

    /// <summary>Minimises with the binaries whole. It takes an instance of its own, since a search discards the basis.</summary>
    public static Answer Search(
        LinearProgram program, Expression cost, SearchLimits limits, double[]? start, CancellationToken stop)
    {
        using var session = new HighsSession(program, stop);
        return session.Search(cost, limits, start);
    }

    /// <summary>Minimises with the binaries free to take any value from 0 to 1.</summary>
    public Answer Relax(Expression cost)
    {
        var isWarm = columnsSent > 0;
        Send(cost);
        var outcome = Run();
        if (outcome == Outcome.Unfinished && isWarm && !stop.IsCancellationRequested)
        {
            // A basis that has been through many changes can be ill-conditioned.
            Check(Highs.ClearSolver(highs));
            outcome = Run();
        }

        if (outcome != Outcome.Optimal)
        {
            return new Answer(outcome, null, [], double.NegativeInfinity);
        }

        var (values, duals) = ReadSolution();
        return new Answer(outcome, values, duals, cost.ValueAt(values));
    }

    public void Dispose()
    {
        Highs.Destroy(highs);
        self.Dispose();
    }

    [UnmanagedCallersOnly]
    private static void OnProgress(int kind, nint message, nint state, int* interrupt, nint session) =>
        *interrupt = GCHandle<HighsSession>.FromIntPtr(session).Target.stop.IsCancellationRequested ? 1 : 0;

    private static void Check(int status)
    {
        if (status == Highs.StatusError)
        {
            throw new InvalidOperationException("HiGHS refused a part of the programme.");
        }
    }

    private Answer Search(Expression cost, SearchLimits limits, double[]? start)
    {
        Send(cost);
        var isInteger = new int[program.ColumnCount];
        program.Binaries.ForEach(column => isInteger[column] = 1);
        Check(Highs.ChangeIntegrality(highs, 0, isInteger.Length - 1, isInteger));
        Check(Highs.ChangeOffset(highs, cost.Constant));
        Set("dual_simplex_cost_perturbation_multiplier", 1);
        Set("mip_rel_gap", limits.RelativeGap);
        Set("mip_abs_gap", limits.AbsoluteGap);
        Set("mip_max_nodes", limits.MaxNodes);
        if (start?.Length == program.ColumnCount)
        {
            Check(Highs.SetSolution(highs, start, 0, 0, 0));
        }

        var outcome = Run();
        Highs.GetInfo(highs, "primal_solution_status", out int found);
        Highs.GetInfo(highs, "mip_dual_bound", out double bound);
        return found == Highs.SolutionFeasible
            ? new Answer(outcome, ReadSolution().Values, [], bound)
            : new Answer(outcome, null, [], double.NegativeInfinity);
    }

    private Outcome Run()
    {
        if (stop.IsCancellationRequested || Highs.Run(highs) == Highs.StatusError)
        {
            return Outcome.Unfinished;
        }

        return Highs.GetModelStatus(highs) switch
        {
            Highs.ModelOptimal or Highs.ModelEmpty => Outcome.Optimal,
            Highs.ModelInfeasible or Highs.ModelUnboundedOrInfeasible => Outcome.Infeasible,
            _ => Outcome.Unfinished,
        };
    }

    private (double[] Values, double[] Duals) ReadSolution()
    {
        var (values, duals) = (new double[columnsSent], new double[rowsSent]);
        Check(Highs.GetSolution(highs, values, 0, 0, duals));
        return (values, duals);
    }

    private void Send(Expression cost)
    {
        if (program.ColumnCount == 0)
        {
            return;
        }

        var lower = CollectionsMarshal.AsSpan(program.Lower);
        var upper = CollectionsMarshal.AsSpan(program.Upper);
        Check(Highs.AddColumns(highs, lower.Length - columnsSent, lower[columnsSent..], upper[columnsSent..]));
        columnsSent = lower.Length;
        Check(Highs.ChangeBounds(highs, 0, columnsSent - 1, lower, upper));
        SendNewRows();

        var costs = new double[columnsSent];
        foreach (var term in cost.Terms)
        {
            costs[term.Column] += term.Coefficient;
        }

        Check(Highs.ChangeCosts(highs, 0, columnsSent - 1, costs));
    }

    private void SendNewRows()
    {
        var rows = program.Rows[rowsSent..];
        var starts = new int[rows.Count];
        for (var row = 1; row < rows.Count; row++)
        {
            starts[row] = starts[row - 1] + rows[row - 1].Terms.Length;
        }

        double[] lower = [.. rows.Select(row => row.Lower)];
        double[] upper = [.. rows.Select(row => row.Upper)];
        int[] columns = [.. rows.SelectMany(row => row.Terms).Select(term => term.Column)];
        double[] coefficients = [.. rows.SelectMany(row => row.Terms).Select(term => term.Coefficient)];
        Check(Highs.AddRows(highs, rows.Count, lower, upper, columns.Length, starts, columns, coefficients));
        rowsSent = program.Rows.Count;
    }

    private void Set(string option, double value) => Set(option, value.ToString(CultureInfo.InvariantCulture));

    private void Set(string option, string value) => Check(Highs.SetOption(highs, option, value));
}
