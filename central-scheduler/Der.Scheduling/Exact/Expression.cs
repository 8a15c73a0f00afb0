namespace Der.Scheduling.Exact;

/// <summary>A constant plus a weighted sum of columns. A column may appear more than once.</summary>
internal sealed class Expression
{
    private readonly List<Term> terms = [];

    public double Constant { get; set; }

    public IReadOnlyList<Term> Terms => terms;

    public void Add(int column, double coefficient)
    {
        if (coefficient != 0)
        {
            terms.Add(new Term(column, coefficient));
        }
    }

    public void Add(Expression other, double factor)
    {
        Constant += factor * other.Constant;
        foreach (var term in other.terms)
        {
            Add(term.Column, factor * term.Coefficient);
        }
    }

    /// <summary>Columns that were added after the values were found count as zero.</summary>
    public double ValueAt(double[] values)
    {
        var sum = Constant;
        foreach (var term in terms)
        {
            sum += term.Column < values.Length ? term.Coefficient * values[term.Column] : 0;
        }

        return sum;
    }

    /// <summary>Adds the row <c>lower &lt;= this &lt;= upper</c>.</summary>
    public int Constrain(LinearProgram program, double lower, double upper)
    {
        var merged = terms.AggregateBy(term => term.Column, 0.0, (sum, term) => sum + term.Coefficient);
        return program.AddRow(lower - Constant, upper - Constant, [.. merged.Select(term => new Term(term.Key, term.Value))]);
    }
}
