namespace Der.Home.Control;

/// <summary>The most power that the controlled devices together may take, or give, and the limit that says so.</summary>
internal readonly record struct Ceiling(double Kw, Reason Reason)
{
    public static Ceiling None { get; } = new(double.PositiveInfinity, Reason.OwnControl);

    public Ceiling Lowest(Ceiling other) => other.Kw < Kw ? other : this;

    public Ceiling Plus(double kw) => this with { Kw = Kw + kw };
}
