using Der.Grid.Controls;
using Der.Grid.Elements;
using Der.Grid.Numerics;

namespace Der.Grid.Flow;

/// <summary>The present taps and capacitor states, the factors that go with them, and the controls that move them.</summary>
internal sealed class NetworkState : ISolvedNetwork
{
    private readonly NetworkMatrix matrix;
    private readonly Phasors[] volts;
    private readonly double[][] settings;
    private readonly ComplexMatrix?[] admittances;
    private SparseFactors? factors;
    private bool isStale = true;
    private int lane;

    public NetworkState(NetworkMatrix matrix, Phasors[] volts)
    {
        this.matrix = matrix;
        this.volts = volts;
        settings = [.. Elements.Select(element => element.Settings)];
        admittances = new ComplexMatrix?[settings.Length];
    }

    public IReadOnlyList<Element> Elements => matrix.Circuit.Elements;

    public TimeSpan? Time { get; private set; }

    /// <summary>Goes up whenever a setting changes.</summary>
    public int Version { get; private set; }

    public SparseFactors Factors
    {
        get
        {
            if (isStale || factors is null)
            {
                factors = matrix.Factor(Admittance, factors);
                isStale = false;
            }

            return factors;
        }
    }

    public double[] Settings(int element) => settings[element];

    public ComplexMatrix Admittance(int element) => admittances[element] ??= Elements[element].Admittance(settings[element]);

    public Complex Volts(int node) => volts[matrix.Position(node)][lane];

    public Complex Amps(int element, int conductor)
    {
        var row = Admittance(element).Row(conductor);
        var amps = Complex.Zero;
        for (var other = 0; other < row.Length; other++)
        {
            amps += row[other] * Volts(Elements[element].Nodes[other]);
        }

        return amps;
    }

    /// <summary>The array is kept, and must not be changed afterwards.</summary>
    public void Set(int element, double[] values)
    {
        if (!values.AsSpan().SequenceEqual(settings[element]))
        {
            (settings[element], admittances[element], isStale) = (values, null, true);
            Version++;
        }
    }

    /// <summary>
    /// The actions that are due first in one lane of the solution. There are none once the controls have settled.
    /// </summary>
    public List<(Control Control, ControlAction Action)> NextActions(int inLane, TimeSpan? time)
    {
        (lane, Time) = (inLane, time);
        var pending = new List<(Control Control, ControlAction Action)>();
        var soonest = double.PositiveInfinity;
        foreach (var control in matrix.Circuit.Controls)
        {
            if (control.Decide(this) is { } action)
            {
                pending.Add((control, action));
                soonest = Math.Min(soonest, action.DelaySeconds);
            }
        }

        pending.RemoveAll(entry => entry.Action.DelaySeconds > soonest);
        return pending;
    }

    public void CarryOut(List<(Control Control, ControlAction Action)> actions)
    {
        foreach (var (control, action) in actions)
        {
            double[] values = [.. settings[control.Element]];
            values[action.Setting] = action.Value;
            Set(control.Element, values);
        }
    }
}
