namespace Der.Scheduling.Exact;

/// <summary>A rank above the objective: a sum of columns that cannot be negative, first minimised and then held.</summary>
/// <param name="absoluteGap">A search may stop this near to the least possible.</param>
internal sealed class Rank(LinearProgram program, double absoluteGap)
{
    /// <summary>
    /// The solver's own tolerance. Without this much slack it may find that a held rank's last solution is infeasible.
    /// </summary>
    private const double Slack = 1e-7;

    private readonly Dictionary<int, double> freeUppers = [];
    private double? held;
    private int termsHeld;

    public Expression Cost { get; } = new();

    public double AbsoluteGap => absoluteGap;

    public static bool IsZero(double value) => value < Slack;

    public int AddColumn(double weight, double upper = double.PositiveInfinity)
    {
        var column = program.AddColumn(0, upper);
        Cost.Add(column, weight);
        return column;
    }

    public void Hold(double value)
    {
        (held, termsHeld) = (value, 0);
        CoverNewColumns();
    }

    /// <summary>Undoes a hold at zero.</summary>
    public void Release()
    {
        held = null;
        foreach (var (column, upper) in freeUppers)
        {
            program.Upper[column] = upper;
        }

        freeUppers.Clear();
    }

    /// <summary>Brings columns that were added since <see cref="Hold"/> under it.</summary>
    public void CoverNewColumns()
    {
        if (held is not { } value || termsHeld == Cost.Terms.Count)
        {
            return;
        }

        if (IsZero(value))
        {
            foreach (var (column, _) in Cost.Terms.Skip(termsHeld))
            {
                freeUppers.TryAdd(column, program.Upper[column]);
                program.Upper[column] = 0;
            }
        }
        else
        {
            Cost.Constrain(program, double.NegativeInfinity, value + (Slack * (1 + value)));
        }

        termsHeld = Cost.Terms.Count;
    }
}
