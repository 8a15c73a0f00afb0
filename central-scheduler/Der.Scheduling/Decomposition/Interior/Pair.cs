namespace Der.Scheduling.Decomposition.Interior;

/// <summary>A positive variable and its dual: half a <see cref="Box"/>, without the lanes.</summary>
internal struct Pair
{
    public double Value;
    public double Dual;
    public double Step;

    /// <summary>The target for the product of the two, divided by <see cref="Value"/>.</summary>
    public double Push;

    public readonly double Gap => Value * Dual;

    public readonly double Stiffness => Dual / Value;

    public readonly double DualStep => Push - Dual - (Stiffness * Step);

    public static Pair Centred(double value, double target) => new() { Value = value, Dual = target / value };

    public void Correct(double target, double trust) => Push = (target + (trust * Step * (Dual + (Stiffness * Step)))) / Value;

    public readonly Strides Measure(Strides others) =>
        new(double.MaxNative(others.Primal, -Step / Value), double.MaxNative(others.Dual, -DualStep / Dual));

    public void Advance(double valueShare, double dualShare)
    {
        Dual += dualShare * DualStep;
        Value += valueShare * Step;
        (Step, Push) = (0, 0);
    }
}
