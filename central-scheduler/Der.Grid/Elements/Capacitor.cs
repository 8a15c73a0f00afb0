using Der.Grid.Numerics;

namespace Der.Grid.Elements;

/// <summary>A bank of steps in parallel, each of which is closed (a setting of 1) or open (0).</summary>
internal sealed class Capacitor(Origin origin, Terminal from, Terminal to, ComplexMatrix[] stepSiemens)
    : Element(origin, [from, to])
{
    public override IEnumerable<NodePair> Conductors => IsShunt ? [] : EndToEnd();

    protected override ComplexMatrix ClosedAdmittance(double[] settings)
    {
        var closed = ComplexMatrix.Create(ConductorsPerTerminal, (row, column) =>
        {
            var sum = Complex.Zero;
            for (var step = 0; step < stepSiemens.Length; step++)
            {
                sum += settings[step] * stepSiemens[step][row, column];
            }

            return sum;
        });
        return PiSection(closed, shunt: null);
    }
}
