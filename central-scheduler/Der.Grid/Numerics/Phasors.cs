using System.Runtime.CompilerServices;

namespace Der.Grid.Numerics;

/// <summary>One complex quantity at several time steps, a step in each lane of the processor's vectors.</summary>
internal readonly struct Phasors(Vector<double> re, Vector<double> im)
{
    public readonly Vector<double> Re = re;
    public readonly Vector<double> Im = im;

    public Phasors(Complex everyLane)
        : this(new Vector<double>(everyLane.Real), new Vector<double>(everyLane.Imaginary))
    {
    }

    public static int Lanes => Vector<double>.Count;

    public Vector<double> SquaredMagnitude => Vector.MultiplyAddEstimate(Re, Re, Im * Im);

    public Vector<double> Magnitude => Vector.SquareRoot(SquaredMagnitude);

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasors operator +(in Phasors a, in Phasors b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasors operator -(in Phasors a, in Phasors b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasors operator *(in Phasors a, Vector<double> scale) => new(a.Re * scale, a.Im * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasors operator *(in Phasors a, in Phasors b) => new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    /// <summary>This, plus the product of the two arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasors Plus(in Complex weight, in Phasors other)
    {
        var real = new Vector<double>(weight.Real);
        var imaginary = new Vector<double>(weight.Imaginary);
        return new Phasors(
            Re + Vector.MultiplyAddEstimate(real, other.Re, -(imaginary * other.Im)),
            Im + Vector.MultiplyAddEstimate(real, other.Im, imaginary * other.Re));
    }

    /// <summary>The complex power, if this is a voltage and the argument a current.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasors TimesConjugate(in Phasors other) => new(Re * other.Re + Im * other.Im, Im * other.Re - Re * other.Im);
}
