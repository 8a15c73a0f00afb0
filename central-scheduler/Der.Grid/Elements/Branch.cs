using Der.Grid.Numerics;

namespace Der.Grid.Elements;

/// <summary>A line, a reactor or a fault, as a pi section.</summary>
internal sealed class Branch(
    Origin origin, Terminal from, Terminal to, ComplexMatrix seriesSiemens, ComplexMatrix? shuntSiemens = null)
    : Element(origin, [from, to])
{
    private readonly ComplexMatrix admittance = PiSection(seriesSiemens, shuntSiemens);

    /// <summary>The normal rating of each conductor, if it has one.</summary>
    public double? RatedAmps { get; init; }

    /// <summary>Null when the model gives no unit of length.</summary>
    public double? LengthKm { get; init; }

    public override IEnumerable<NodePair> Conductors => EndToEnd();

    protected override ComplexMatrix ClosedAdmittance(double[] settings) => admittance;
}
