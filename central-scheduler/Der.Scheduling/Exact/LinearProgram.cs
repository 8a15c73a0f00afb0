namespace Der.Scheduling.Exact;

internal readonly record struct Term(int Column, double Coefficient);

/// <summary>
/// The columns and rows of a mixed-integer programme. It can grow, and columns' bounds can change, between solves.
/// </summary>
internal sealed class LinearProgram
{
    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    /// <summary>The columns that must be 0 or 1.</summary>
    public List<int> Binaries { get; } = [];

    public List<(double Lower, double Upper, Term[] Terms)> Rows { get; } = [];

    public int ColumnCount => Lower.Count;

    public int AddColumn(double lower, double upper)
    {
        Lower.Add(lower);
        Upper.Add(upper);
        return ColumnCount - 1;
    }

    public int AddBinary()
    {
        Binaries.Add(ColumnCount);
        return AddColumn(0, 1);
    }

    /// <summary>No column may appear twice in the terms.</summary>
    public int AddRow(double lower, double upper, params Term[] terms)
    {
        Rows.Add((lower, upper, terms));
        return Rows.Count - 1;
    }

    public int AddEqual(double value, params Term[] terms) => AddRow(value, value, terms);

    public int AddAtMost(double upper, params Term[] terms) => AddRow(double.NegativeInfinity, upper, terms);

    public int AddAtLeast(double lower, params Term[] terms) => AddRow(lower, double.PositiveInfinity, terms);
}
