namespace Der.Input.Documents;

/// <summary>The values that a number may take. It must be finite in any case.</summary>
public readonly record struct Bounds
{
    private readonly double min;
    private readonly double max;
    private readonly bool excludesMin;

    private Bounds(double min, double max, bool excludesMin) => (this.min, this.max, this.excludesMin) = (min, max, excludesMin);

    public static Bounds Any => AtLeast(double.NegativeInfinity);

    /// <summary>Stands in for a wrong or missing number, so that reading can go on to the next error.</summary>
    public double Placeholder => Contains(1) ? 1 : Contains(min) && double.IsFinite(min) ? min : Math.Min(min + 1, max);

    public static Bounds Between(double min, double max) => new(min, max, excludesMin: false);

    public static Bounds AtLeast(double min) => Between(min, double.PositiveInfinity);

    public static Bounds Above(double min, double atMost = double.PositiveInfinity) => new(min, atMost, excludesMin: true);

    public override string ToString() => (excludesMin, double.IsFinite(max)) switch
    {
        (true, true) => $"above {min} and at most {max}",
        (true, false) => $"above {min}",
        (false, true) => $"from {min} to {max}",
        (false, false) => $"{min} or more",
    };

    public bool Contains(double value) => (excludesMin ? value > min : value >= min) && value <= max;
}
