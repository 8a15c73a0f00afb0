using Der.Grid.Numerics;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>The impedance and capacitance of a line per unit of length, as sequence values or as matrices.</summary>
internal sealed record LineImpedance(double BaseHz)
{
    public int Phases { get; init; } = 3;

    public Complex PositiveOhms { get; init; } = new(0.058, 0.1206);

    public Complex ZeroOhms { get; init; } = new(0.1784, 0.4047);

    public double PositiveNanofarads { get; init; } = 3.4;

    public double ZeroNanofarads { get; init; } = 1.6;

    /// <summary>Null while the sequence values apply.</summary>
    public (ComplexMatrix Ohms, ComplexMatrix Nanofarads)? Matrices { get; init; }

    /// <summary>
    /// The part of every entry that is due to the return through the earth, which scales differently with frequency.
    /// </summary>
    public Complex EarthOhms { get; init; } = new(0.01805, 0.155081);

    public double EarthOhmMetres { get; init; } = 100;

    public static bool IsSequenceProperty(string name) => name is "r1" or "x1" or "r0" or "x0" or "c1" or "c0" or "b1" or "b0";

    public static bool IsMatrixProperty(string name) => name is "rmatrix" or "xmatrix" or "cmatrix";

    /// <summary>The phase matrices that the sequence values give.</summary>
    /// <param name="isPositiveOnly">A line of one phase has no zero sequence of its own.</param>
    public (ComplexMatrix Ohms, ComplexMatrix Nanofarads) FromSequence(bool isPositiveOnly) => (
        ComplexMatrix.FromSequence(Phases, PositiveOhms, isPositiveOnly ? PositiveOhms : ZeroOhms),
        ComplexMatrix.FromSequence(Phases, PositiveNanofarads, isPositiveOnly ? PositiveNanofarads : ZeroNanofarads));

    /// <summary>Null for a property that is not about impedance.</summary>
    /// <param name="present">The matrices to start from when only one of the three is given.</param>
    public LineImpedance? With(string name, Value value, Func<(ComplexMatrix, ComplexMatrix)> present) => name switch
    {
        "r1" => this with { PositiveOhms = new(value.Number(), PositiveOhms.Imaginary), Matrices = null },
        "x1" => this with { PositiveOhms = new(PositiveOhms.Real, value.Number()), Matrices = null },
        "r0" => this with { ZeroOhms = new(value.Number(), ZeroOhms.Imaginary), Matrices = null },
        "x0" => this with { ZeroOhms = new(ZeroOhms.Real, value.Number()), Matrices = null },
        "c1" => this with { PositiveNanofarads = value.Number(), Matrices = null },
        "c0" => this with { ZeroNanofarads = value.Number(), Matrices = null },
        "b1" => this with { PositiveNanofarads = 1000 * value.Number() / (Math.Tau * BaseHz), Matrices = null },
        "b0" => this with { ZeroNanofarads = 1000 * value.Number() / (Math.Tau * BaseHz), Matrices = null },
        "rg" => this with { EarthOhms = new(value.Number(), EarthOhms.Imaginary) },
        "xg" => this with { EarthOhms = new(EarthOhms.Real, value.Number()) },
        "rho" => this with { EarthOhmMetres = value.Positive() },
        "basefreq" => this with { BaseHz = value.Positive() },
        _ when IsMatrixProperty(name) => WithMatrix(name, value.SymmetricMatrix(Phases), Matrices ?? present()),
        _ => null,
    };

    /// <summary>Scales an entry of the impedance matrix from the base frequency to another.</summary>
    public Complex AtFrequency(Complex ohms, double frequencyHz)
    {
        if (frequencyHz == BaseHz)
        {
            return ohms;
        }

        var ratio = frequencyHz / BaseHz;
        var earthShift = EarthOhms.Imaginary * Math.Log(ratio) / 2 / Math.Log(658.5 * Math.Sqrt(EarthOhmMetres / BaseHz));
        return new Complex(ohms.Real + EarthOhms.Real * (ratio - 1), (ohms.Imaginary - earthShift) * ratio);
    }

    private LineImpedance WithMatrix(string name, ComplexMatrix given, (ComplexMatrix Ohms, ComplexMatrix Nf) old) => this with
    {
        Matrices = name switch
        {
            "rmatrix" =>
                (ComplexMatrix.Create(Phases, (i, j) => new(given[i, j].Real, old.Ohms[i, j].Imaginary)), old.Nf),
            "xmatrix" => (ComplexMatrix.Create(Phases, (i, j) => new(old.Ohms[i, j].Real, given[i, j].Real)), old.Nf),
            _ => (old.Ohms, given),
        },
    };
}
