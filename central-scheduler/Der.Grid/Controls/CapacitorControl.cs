using Der.Grid.Elements;
using Der.Grid.Model;

namespace Der.Grid.Controls;

internal enum CapacitorTrigger
{
    Current,
    Voltage,
    Kvar,
    TimeOfDay,
    PowerFactor,
    Signal,
}

/// <summary>
/// Closes and opens a capacitor's steps, one at a time. Volts and amps are those behind its measuring transformers.
/// </summary>
internal sealed record CapacitorControl(Origin Origin) : Control(Origin)
{
    public CapacitorTrigger Trigger { get; init; }

    /// <summary>In the trigger's unit. Power factors run from 0 to 2, where those above 1 are leading.</summary>
    public double OnSetting { get; init; }

    public double OffSetting { get; init; }

    /// <summary>Where current and power are measured. A trigger that needs neither has none.</summary>
    public (int Element, int Terminal)? Meter { get; init; }

    /// <summary>One for each phase.</summary>
    public NodePair[] VoltageSensors { get; init; } = [];

    public PhaseChoice VoltagePhase { get; init; } = PhaseChoice.First;

    public PhaseChoice CurrentPhase { get; init; } = PhaseChoice.First;

    public double VoltageRatio { get; init; } = 60;

    public double CurrentRatio { get; init; } = 60;

    /// <summary>Whether a voltage outside <see cref="MinVolts"/> to <see cref="MaxVolts"/> goes before the trigger.</summary>
    public bool VoltageOverrides { get; init; }

    public double MinVolts { get; init; } = 115;

    public double MaxVolts { get; init; } = 126;

    public double OnDelaySeconds { get; init; } = 15;

    public double OffDelaySeconds { get; init; } = 15;

    /// <summary>By power factor, the first step and each further one close only above these flows.</summary>
    public (double First, double Further) LeastKvar { get; init; }

    /// <summary>The capacitor is wanted wherever this is not zero.</summary>
    public LoadShape? Signal { get; init; }

    public override IEnumerable<int> SensedNodes(IReadOnlyList<Element> elements) =>
        VoltageSensors.SelectMany(sensor => new[] { sensor.From, sensor.To })
            .Concat(Meter is var (index, _) ? elements[index].Nodes : []);

    public override ControlAction? Decide(ISolvedNetwork network)
    {
        var states = network.Settings(Element);
        var closedSteps = Array.LastIndexOf(states, 1) + 1;
        var (wantsMore, wantsLess) = Wish(network, closedSteps > 0);
        if (VoltageOverrides && Trigger != CapacitorTrigger.Voltage)
        {
            var volts = Volts(network);
            wantsMore |= closedSteps == 0 && volts < MinVolts;
            wantsLess |= volts > MaxVolts;
        }

        if (wantsLess && closedSteps > 0)
        {
            return new ControlAction(OffDelaySeconds, closedSteps - 1, 0);
        }

        return wantsMore && closedSteps < states.Length ? new ControlAction(OnDelaySeconds, closedSteps, 1) : null;
    }

    private (bool More, bool Less) Wish(ISolvedNetwork network, bool isClosed)
    {
        switch (Trigger, Meter)
        {
            case (CapacitorTrigger.Voltage, _):
                var volts = Volts(network);
                return (volts < OnSetting, volts > OffSetting);

            case (CapacitorTrigger.Current, var (element, terminal)):
                var first = terminal * network.Elements[element].ConductorsPerTerminal;
                var amps = CurrentPhase.Measure(VoltageSensors.Length, phase => network.Amps(element, first + phase).Magnitude);
                return (amps / CurrentRatio > OnSetting, amps / CurrentRatio < OffSetting);

            case (CapacitorTrigger.Kvar, var (element, terminal)):
                var kvar = network.Kva(element, terminal).Imaginary;
                return (kvar > OnSetting, kvar < OffSetting);

            case (CapacitorTrigger.PowerFactor, var (element, terminal)):
                var kva = network.Kva(element, terminal);
                var cosine = kva == Complex.Zero ? 1 : Math.Abs(kva.Real) / kva.Magnitude;
                var factor = kva.Imaginary < 0 ? 2 - cosine : cosine;
                return (factor < OnSetting && kva.Imaginary > (isClosed ? LeastKvar.Further : LeastKvar.First),
                    factor > OffSetting);

            default:
                var isWanted = IsWantedAt(network.Time ?? TimeSpan.Zero);
                return (isWanted, !isWanted);
        }
    }

    private bool IsWantedAt(TimeSpan time)
    {
        if (Signal is not null)
        {
            return Signal.At(time).Real != 0;
        }

        var hour = time.TotalHours % 24;
        return OnSetting < OffSetting ? hour >= OnSetting && hour < OffSetting : hour >= OnSetting || hour < OffSetting;
    }

    private double Volts(ISolvedNetwork network) =>
        VoltagePhase.Measure(VoltageSensors.Length, phase => network.Volts(VoltageSensors[phase]).Magnitude) / VoltageRatio;
}
