namespace Der.Grid.Linear;

/// <summary>A value for every interval of a plan: one number for all, or one for each. The default is zero throughout.</summary>
public readonly struct Series
{
    private readonly double constant;
    private readonly double[]? values;

    private Series(double constant, double[]? values)
    {
        this.constant = constant;
        this.values = values;
    }

    /// <summary>For a limit that does not apply.</summary>
    public static Series Unlimited => double.PositiveInfinity;

    public bool IsConstant => values is null;

    public double this[int interval] => values is null ? constant : values[interval];

    public static implicit operator Series(double constant) => new(constant, null);

    /// <summary>The array is not copied, so the caller must not change it afterwards.</summary>
    public static implicit operator Series(double[] values) => new(0, values);
}
