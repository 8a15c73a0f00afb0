using Der.Grid.Elements;
using Der.Grid.Model;
using Der.Grid.Numerics;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>
/// What loads, generators, PV systems and storage have in common: a bus, a connection, a rated voltage and shapes.
/// </summary>
internal abstract class PowerDefinition(Origin origin, double minPu, double maxPu) : ElementDefinition(origin)
{
    private ShapeSet shapes;
    private double shapeStartHours;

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
            case "yearly" or "daily" or "duty": shapes = shapes.With(name, script.Shape(value)); break;
            case "dutystart": shapeStartHours = value.Number(); break;
            default: return false;
        }

        return true;
    }

    protected LoadShape? Shape(Assembly assembly) => shapes.Choose(assembly.Options);

    /// <param name="kva">Drawn in a snapshot.</param>
    /// <param name="starSiemens">From the star point to ground.</param>
    protected void AddTo(
        Assembly assembly, VoltageLaw law, Complex kva, Func<TimeSpan, Complex>? shape, Complex? starSiemens = null,
        VoltageHold? hold = null)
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

        NodePair[] ports = [.. nodes.Take(Phases)
            .Select((node, phase) => new NodePair(node, IsDelta ? nodes[(phase + 1) % Conductors] : nodes[^1]))];
        assembly.Circuit.PowerElements.Add(new PowerElement(Origin, bus, ports)
        {
            RatedVolts = PhaseVolts(Kv, Phases, IsDelta),
            Law = assembly.Options.LoadsAreImpedances ? new ImpedanceLaw() : law,
            Hold = hold,
            Kva = kva,
            Shape = shape,
            IsLoad = this is LoadDefinition,
        });

        if (shapeStartHours != 0)
        {
            assembly.Circuit.SeriesErrors.Add(Origin.Error("dutystart is not supported in a time series"));
        }

        if (starSiemens is { } siemens && !IsDelta && nodes[^1] != Terminal.Ground)
        {
            var earthing = new Branch(
                Origin, new(bus, [nodes[^1]]), new(bus, [Terminal.Ground]), ComplexMatrix.Diagonal(1, siemens));
            assembly.Circuit.Elements.Add(earthing);
        }
    }
}
