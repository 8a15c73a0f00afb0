using Der.Grid.Elements;
using Der.Grid.Model;
using Der.Grid.Numerics;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>What loads, generators, PV systems and storage have in common: a bus, a connection, a rated voltage and shapes.</summary>
internal abstract class PowerDefinition(Origin origin, double minPu, double maxPu) : ElementDefinition(origin)
{
    private (LoadShapeDefinition? Yearly, LoadShapeDefinition? Daily, LoadShapeDefinition? Duty) shapes;

    public double Kv { get; set; } = 12.47;

    public bool IsDelta { get; private set; }

    protected double MinPu { get; private set; } = minPu;

    protected double MaxPu { get; private set; } = maxPu;

    protected override int TerminalCount => 1;

    private int Conductors => IsDelta && Phases > 2 ? Phases : Phases + 1;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "bus1": Bus1 = BusReference.Parse(value); break;
            case "phases": Phases = value.ConductorCount(); break;
            case "kv": Kv = value.Positive(); break;
            case "conn": IsDelta = value.IsDelta(); break;
            case "vminpu": MinPu = value.NotNegative(); break;
            case "vmaxpu": MaxPu = value.Positive(); break;
            case "yearly": shapes.Yearly = script.Shape(value); break;
            case "daily": shapes.Daily = script.Shape(value); break;
            case "duty": shapes.Duty = script.Shape(value); break;
            default: return false;
        }

        return true;
    }

    /// <summary>The shape of the script's mode if it sets one, and otherwise the first it has of yearly, daily and duty.</summary>
    protected LoadShape? Shape(Assembly assembly) => (assembly.Options.Mode switch
    {
        "daily" => shapes.Daily,
        "dutycycle" => shapes.Duty ?? shapes.Daily,
        "yearly" => shapes.Yearly ?? shapes.Daily,
        _ => shapes.Yearly ?? shapes.Daily ?? shapes.Duty,
    })?.ToShape();

    /// <param name="kva">Drawn in a snapshot.</param>
    /// <param name="starSiemens">From the star point to ground.</param>
    protected void AddTo(
        Assembly assembly, VoltageLaw law, Complex kva, Func<TimeSpan, Complex>? shape, Complex? starSiemens = null)
    {
        if (MinPu > MaxPu || !Complex.IsFinite(kva))
        {
            throw new DssException(MinPu > MaxPu ? $"vminpu {MinPu} is above vmaxpu {MaxPu}" : "its power is too large");
        }

        var (bus, nodes) = Required(Bus1, "bus1").Attach(assembly.Circuit, Phases, Conductors);
        var open = OpenConductors(Conductors);
        if (open.Length >= Phases)
        {
            return;
        }

        if (open.Length > 0)
        {
            throw DssException.Unsupported("opening only some of its conductors");
        }

        NodePair[] ports = [.. nodes.Take(Phases).Select((node, phase) => new NodePair(node, IsDelta ? nodes[(phase + 1) % Conductors] : nodes[^1]))];
        assembly.Circuit.PowerElements.Add(new PowerElement(Origin, bus, ports)
        {
            RatedVolts = PhaseVolts(Kv, Phases, IsDelta),
            Law = law,
            Kva = kva,
            Shape = shape,
            IsLoad = this is LoadDefinition,
        });

        if (starSiemens is { } siemens && !IsDelta && nodes[^1] != Terminal.Ground)
        {
            var earthing = new Branch(Origin, new(bus, [nodes[^1]]), new(bus, [Terminal.Ground]), ComplexMatrix.Diagonal(1, siemens));
            assembly.Circuit.Elements.Add(earthing);
        }
    }
}
