using Der.Grid.Elements;
using Der.Grid.Model;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>A capacitor, reactor or fault. Each phase runs to a second bus, to the next phase, or else to ground.</summary>
internal abstract class TwoEndedDefinition(Origin origin, double baseHz) : ElementDefinition(origin)
{
    public bool IsDelta { get; private set; }

    protected double BaseHz { get; private set; } = baseHz;

    protected double Kv { get; private set; } = 12.47;

    protected double RatedPhaseVolts => PhaseVolts(Kv, Phases, IsDelta);

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "bus1": Bus1 = BusReference.Parse(value); break;
            case "bus2": Bus2 = BusReference.Parse(value); break;
            case "phases": Phases = value.ConductorCount(); break;
            case "kv": Kv = value.Positive(); break;
            case "conn": IsDelta = value.IsDelta(); break;
            case "basefreq": BaseHz = value.Positive(); break;
            default: return false;
        }

        return true;
    }

    protected (Terminal From, Terminal To) Attach(Circuit circuit)
    {
        var bus = Required(Bus1, "bus1");
        if (!IsDelta)
        {
            return (bus.Attach(circuit, Phases, Phases), (Bus2 ?? bus.Grounded).Attach(circuit, Phases, Phases));
        }

        if (OpenConductors(Phases).Length is var open && open > 0 && open < Phases)
        {
            throw DssException.Unsupported("opening only some conductors of a delta");
        }

        var (index, corners) = bus.Attach(circuit, Phases, Phases < 3 ? Phases + 1 : Phases);
        int[] next = [.. corners[1..], corners[0]];
        return (new Terminal(index, corners[..Phases]), new Terminal(index, next[..Phases]));
    }
}
