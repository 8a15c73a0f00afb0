using System.Runtime.CompilerServices;
using Der.Grid.Numerics;

namespace Der.Grid.Flow;

/// <summary>
/// Solves one time step in each vector lane by fixed-point iteration: the ports' currents follow from their voltages, and the
/// voltages from the currents through the factored matrix.
/// </summary>
internal sealed class VoltageSolver(NetworkMatrix matrix)
{
    private const int MaxIterations = 200;

    /// <summary>
    /// A voltage that never settles still counts as solved if it moves by less than this. Some load models jump at the edge of
    /// their band, so that a load which lies right on it has no exact solution.
    /// </summary>
    private const double RestlessPu = 1e-4;

    private const double LeastStep = 1.0 / 64;

    private readonly Phasors[] portVolts = new Phasors[matrix.Ports.Length];
    private readonly Phasors[] portAmps = new Phasors[matrix.Ports.Length];
    private readonly Vector<double>[] heldKvar = new Vector<double>[matrix.VoltageHolders.Length];

    /// <summary>By position in the matrix. Solving fills only the active positions.</summary>
    public Phasors[] Volts { get; } = new Phasors[matrix.Pattern.Size + 1];

    /// <summary>The kW and kvar that each port asks for.</summary>
    public Phasors[] PortKva { get; } = new Phasors[matrix.Ports.Length];

    /// <summary>What the sources drive into the matrix.</summary>
    public Phasors[] SourceAmps { get; } = matrix.SteadySourceAmps();

    public ReadOnlySpan<Phasors> PortVolts => portVolts;

    /// <summary>Forgets the last solution, so that the next starts from the unloaded network.</summary>
    public void Restart(SparseFactors factors)
    {
        Array.Clear(portAmps);
        Array.Clear(heldKvar);
        SolveNetwork(matrix.Ports, factors);
        ReadPortVolts(matrix.Ports);
    }

    /// <summary>Starts from the last solution, and returns a mask of the lanes that converged.</summary>
    public Vector<long> Solve(Port[] ports, SparseFactors factors, double tolerancePu)
    {
        var step = Vector<double>.One;
        var lastChange = new Vector<double>(double.PositiveInfinity);
        var converged = Vector<long>.Zero;
        for (var iteration = 0; iteration < MaxIterations && !Vector.AllWhereAllBitsSet(converged); iteration++)
        {
            for (var holder = 0; holder < heldKvar.Length; holder++)
            {
                matrix.VoltageHolders[holder].Adjust(ref heldKvar[holder], portVolts, PortKva, step * step);
            }

            UpdateCurrents(ports, step);
            SolveNetwork(ports, factors);
            var change = Vector.SquareRoot(ReadPortVolts(ports)) / step;
            converged = Vector.LessThan(change, new Vector<double>(tolerancePu));

            // Under very heavy load a full step overshoots, and the voltages swing ever wider.
            var isGrowing = Vector.AndNot(Vector.GreaterThanOrEqual(change, lastChange), converged);
            step = Vector.ConditionalSelect(isGrowing, Vector.Max(step / 2, new Vector<double>(LeastStep)), step);
            lastChange = change;
        }

        return converged | Vector.LessThan(lastChange, new Vector<double>(RestlessPu));
    }

    /// <summary>What all loads take, less what generators give, in VA.</summary>
    public Phasors TotalPortPower(Port[] ports)
    {
        var total = default(Phasors);
        for (var index = 0; index < ports.Length; index++)
        {
            total += portVolts[index].TimesConjugate(portAmps[index].Plus(ports[index].AnchorSiemens, portVolts[index]));
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateCurrents(Port[] ports, Vector<double> step)
    {
        for (var index = 0; index < ports.Length; index++)
        {
            ref readonly var port = ref ports[index];
            var perSquaredVolt = 1 / (port.RatedVolts * port.RatedVolts);
            var (active, reactive) = port.Law.Admittance(portVolts[index].SquaredMagnitude * perSquaredVolt);
            var kva = PortKva[index] * new Vector<double>(1000 * perSquaredVolt);
            var siemens = new Phasors(kva.Re * active, -kva.Im * reactive) - new Phasors(port.AnchorSiemens);
            portAmps[index] += (siemens * portVolts[index] - portAmps[index]) * step;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveNetwork(Port[] ports, SparseFactors factors)
    {
        var values = Volts;
        matrix.InjectSources(values, SourceAmps);
        for (var index = 0; index < ports.Length; index++)
        {
            values[ports[index].From] -= portAmps[index];
            values[ports[index].To] += portAmps[index];
        }

        values[^1] = default;
        factors.SolveActive(values);
    }

    /// <summary>Returns the square of the largest change, in pu. Lanes that have run away count as changing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> ReadPortVolts(Port[] ports)
    {
        var largest = Vector<double>.Zero;
        var sum = Vector<double>.Zero;
        for (var index = 0; index < ports.Length; index++)
        {
            ref readonly var port = ref ports[index];
            var volts = Volts[port.From] - Volts[port.To];
            var change = (volts - portVolts[index]).SquaredMagnitude * (1 / (port.RatedVolts * port.RatedVolts));
            largest = Vector.MaxNative(largest, change);
            sum += change;
            portVolts[index] = volts;
        }

        return Vector.ConditionalSelect(Vector.IsFinite(sum), largest, new Vector<double>(double.PositiveInfinity));
    }
}
