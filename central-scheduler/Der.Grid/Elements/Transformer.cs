using Der.Grid.Numerics;

namespace Der.Grid.Elements;

/// <param name="Volts">Across one coil, at a tap of 1.</param>
internal sealed record Winding(bool IsDelta, double Volts, double Kva)
{
    public double MinTap { get; init; } = 0.9;

    public double MaxTap { get; init; } = 1.1;

    public double TapStep { get; init; } = 0.00625;

    /// <summary>From the star point to ground.</summary>
    public Complex? NeutralSiemens { get; init; }
}

/// <summary>
/// One coil per winding and phase. Each terminal has a conductor per phase and one more for the star point.
/// The settings are the windings' taps.
/// </summary>
internal sealed class Transformer(Origin origin, Terminal[] terminals, Winding[] windings) : Element(origin, terminals)
{
    public Winding[] Windings { get; } = windings;

    public int Phases => ConductorsPerTerminal - 1;

    /// <summary>The admittance between the coils of one phase if each were wound for one volt.</summary>
    public required ComplexMatrix OneVoltSiemens { get; init; }

    /// <summary>
    /// 1 if a delta coil runs from its phase to the next, and -1 if to the one before. It sets the phase shift.
    /// </summary>
    public int DeltaDirection { get; init; } = 1;

    /// <summary>
    /// The share of the rating that leaks to ground as reactive power, which gives ungrounded windings a reference.
    /// </summary>
    public double LeakShare { get; init; }

    /// <summary>The normal rating of the first winding. The others' are in proportion to their size.</summary>
    public required double NormalKva { get; init; }

    public override IEnumerable<NodePair> Conductors => WhereClosed(Coils()).Concat(
        Enumerable.Range(0, Windings.Length)
            .Where(winding => Windings[winding].NeutralSiemens is not null)
            .Select(winding => new NodePair(Terminals[winding].Nodes[^1], Terminal.Ground)));

    public override IEnumerable<NodePair> Links
    {
        get
        {
            for (var phase = 0; phase < Phases; phase++)
            {
                var ends = WhereClosed(Enumerable.Range(0, Windings.Length).Select(winding => Coil(winding, phase)))
                    .SelectMany(coil => new[] { coil.From, coil.To })
                    .Where(node => node != Terminal.Ground)
                    .ToArray();
                foreach (var end in ends.Skip(1))
                {
                    yield return new NodePair(ends[0], end);
                }
            }
        }
    }

    /// <summary>The two conductors at the ends of a coil.</summary>
    public (int From, int To) Coil(int winding, int phase)
    {
        var first = winding * ConductorsPerTerminal;
        if (Phases == 1 || !Windings[winding].IsDelta)
        {
            return (first + phase, first + Phases);
        }

        var corners = Math.Max(Phases, 3);
        return (first + phase, first + (phase + DeltaDirection + corners) % corners);
    }

    public NodePair CoilNodes(int winding, int phase)
    {
        var (from, to) = Coil(winding, phase);
        return new NodePair(Nodes[from], Nodes[to]);
    }

    public double RatedCoilAmps(int winding) =>
        1000 * NormalKva * (Windings[winding].Kva / Windings[0].Kva) / Phases / Windings[winding].Volts;

    /// <summary>The current into a coil, as a weight for the voltage of each of <see cref="Element.Nodes"/>.</summary>
    public Complex[] CoilCurrent(int winding, int phase, double[] taps)
    {
        var weights = new Complex[Nodes.Length];
        for (var other = 0; other < Windings.Length; other++)
        {
            var turns = Windings[winding].Volts * taps[winding] * Windings[other].Volts * taps[other];
            var (from, to) = Coil(other, phase);
            weights[from] += OneVoltSiemens[winding, other] / turns;
            weights[to] -= OneVoltSiemens[winding, other] / turns;
        }

        return weights;
    }

    protected override ComplexMatrix ClosedAdmittance(double[] settings)
    {
        var admittance = new ComplexMatrix(Nodes.Length);
        for (var winding = 0; winding < Windings.Length; winding++)
        {
            var leak = new Complex(0, -LeakShare * 1000 * Windings[0].Kva / Phases / Math.Pow(Windings[winding].Volts, 2) / 2);
            for (var phase = 0; phase < Phases; phase++)
            {
                AddCoil(admittance, Coil(winding, phase), CoilCurrent(winding, phase, settings), leak);
            }

            if (!Windings[winding].IsDelta)
            {
                var star = Coil(winding, 0).To;
                admittance[star, star] += Windings[winding].NeutralSiemens ?? leak;
            }
        }

        return admittance;
    }

    private static void AddCoil(ComplexMatrix admittance, (int From, int To) coil, Complex[] current, Complex leak)
    {
        for (var conductor = 0; conductor < current.Length; conductor++)
        {
            admittance[coil.From, conductor] += current[conductor];
            admittance[coil.To, conductor] -= current[conductor];
        }

        admittance[coil.From, coil.From] += leak;
        admittance[coil.To, coil.To] += leak;
    }

    private IEnumerable<(int From, int To)> Coils() =>
        Enumerable.Range(0, Windings.Length * Phases).Select(index => Coil(index / Phases, index % Phases));
}
