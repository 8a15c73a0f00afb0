namespace Der.Scheduling.Exact;

/// <param name="Values">The best point with whole binaries that keeps every limit; null if none was found.</param>
/// <param name="Relaxation">Its duals give the marginal values and prices.</param>
/// <param name="Bound">The cost is proven to be no lower.</param>
internal sealed record RankResult(double[]? Values, Answer Relaxation, double Bound);

/// <summary>
/// Minimises one rank's cost at a time over a formulation, adding the rules that were left out as they prove needed.
/// </summary>
internal sealed class RankSearch(Formulation formulation, LazyLimits limits, CancellationToken stop) : IDisposable
{
    private const double WholeTolerance = 1e-7;

    private readonly LinearProgram program = formulation.Program;
    private readonly HighsSession session = new(formulation.Program, stop);

    /// <param name="known">A point that keeps the higher ranks' holds.</param>
    public RankResult Minimise(Expression cost, SearchLimits goal, double[]? known)
    {
        var relaxation = Relax(cost);
        if (relaxation.Values is null)
        {
            return new RankResult(null, relaxation, relaxation.Bound);
        }

        var bound = relaxation.Bound;
        var best = Better(cost, Dive(cost, relaxation.Values), known is null ? null : Complete(cost, known));
        while (best is null || cost.ValueAt(best) - bound > Allowance(cost.ValueAt(best), goal))
        {
            var sizeBefore = program.Rows.Count;
            var found = HighsSession.Search(program, cost, goal, best is null ? null : Complete(cost, best), stop);
            if (found.Values is null)
            {
                break;
            }

            bound = Math.Max(bound, found.Bound);
            var keepsAllRules = !AddBroken(found.Values);
            best = Better(cost, best, Complete(cost, found.Values) ?? (keepsAllRules ? found.Values : null));
            if (program.Rows.Count == sizeBefore || (found.Outcome != Outcome.Optimal && best is not null))
            {
                break;
            }
        }

        return new RankResult(best, relaxation, bound);
    }

    public void Dispose() => session.Dispose();

    private static double Allowance(double value, SearchLimits goal) =>
        Math.Max(goal.AbsoluteGap, goal.RelativeGap * Math.Abs(value));

    private static double[]? Better(Expression cost, double[]? first, double[]? second) =>
        first is null || (second is not null && cost.ValueAt(second) < cost.ValueAt(first)) ? second : first;

    private Answer Relax(Expression cost)
    {
        Answer answer;
        do
        {
            answer = session.Relax(cost);
        }
        while (answer.Values is { } values && AddBroken(values));
        return answer;
    }

    private bool AddBroken(double[] values)
    {
        var added = limits.AddBroken(values);
        foreach (var device in formulation.Devices)
        {
            added |= device.Tighten(values);
        }

        return formulation.Fairness.Refine(values) || added;
    }

    /// <summary>The best point that keeps the binaries of another.</summary>
    private double[]? Complete(Expression cost, double[] values)
    {
        var pins = new Pins(program);
        foreach (var column in program.Binaries.Where(column => column < values.Length))
        {
            pins.Add(column, Math.Round(values[column]));
        }

        var completed = Relax(cost).Values is { } relaxed ? Dive(cost, relaxed) : null;
        pins.RemoveAll();
        return completed;
    }

    /// <summary>
    /// Rounds the nearest to 1 of the fractional binaries and solves again, until all are whole or it is stuck.
    /// </summary>
    private double[]? Dive(Expression cost, double[] start)
    {
        var pins = new Pins(program);
        var values = start;
        while (values is not null && NextToRound(values) is { } column)
        {
            pins.Add(column, 1);
            values = Relax(cost).Values;
            if (values is null)
            {
                pins.Add(column, 0);
                values = Relax(cost).Values;
            }
        }

        pins.RemoveAll();
        return values;
    }

    private int? NextToRound(double[] values) => program.Binaries
        .Where(column => program.Lower[column] < program.Upper[column])
        .Where(column => values[column] is > WholeTolerance and < 1 - WholeTolerance)
        .Select(column => (int?)column)
        .MaxBy(column => values[column!.Value]);

    /// <summary>Columns that are held at a value for a while.</summary>
    private sealed class Pins(LinearProgram program)
    {
        private readonly Dictionary<int, (double Lower, double Upper)> freeBounds = [];

        public void Add(int column, double value)
        {
            freeBounds.TryAdd(column, (program.Lower[column], program.Upper[column]));
            program.Lower[column] = program.Upper[column] = value;
        }

        public void RemoveAll()
        {
            foreach (var (column, bounds) in freeBounds)
            {
                (program.Lower[column], program.Upper[column]) = bounds;
            }
        }
    }
}
