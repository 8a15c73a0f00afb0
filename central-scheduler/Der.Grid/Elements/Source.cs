using Der.Grid.Numerics;

namespace Der.Grid.Elements;

/// <summary>An ideal voltage behind an impedance. The second terminal is its star point, as a rule on ground.</summary>
internal sealed class Source(Origin origin, Terminal live, Terminal star, ComplexMatrix siemens) : Element(origin, [live, star])
{
    /// <summary>Line to neutral.</summary>
    public required double NominalVolts { get; init; }

    public required Complex[] Volts { get; init; }

    /// <summary>Multiplies its voltages at a time since the start of its shape, if it has one.</summary>
    public Func<TimeSpan, double>? Shape { get; init; }

    public override IEnumerable<NodePair> Conductors => EndToEnd();

    /// <summary>What it would drive into a short circuit, for each of <see cref="Element.Nodes"/>.</summary>
    public Complex[] NortonAmps()
    {
        var admittance = Admittance(Settings);
        var amps = new Complex[Nodes.Length];
        for (var conductor = 0; conductor < amps.Length; conductor++)
        {
            for (var phase = 0; phase < Volts.Length; phase++)
            {
                amps[conductor] += admittance[conductor, phase] * Volts[phase];
            }
        }

        return amps;
    }

    protected override ComplexMatrix ClosedAdmittance(double[] settings) => PiSection(siemens, shunt: null);
}
