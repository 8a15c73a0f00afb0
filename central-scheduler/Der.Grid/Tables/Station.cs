using Der.Grid.Elements;
using Der.Grid.Model;
using Der.Grid.Numerics;

namespace Der.Grid.Tables;

/// <summary>A transformer of which little but its rating is known. Its homes sit right on its low-voltage bus.</summary>
internal sealed class Station(string name, Origin origin)
{
    private const double GridVolts = 11_000;
    private const double GridSiemens = 1e4;

    /// <summary>No name in a table can begin with a blank.</summary>
    private const string GridBus = " grid";

    /// <summary>Typical of distribution transformers.</summary>
    private static readonly Complex ImpedancePu = new(0.01, 0.04);

    private static readonly double Root3 = Math.Sqrt(3);

    public string Name { get; } = name;

    public Origin Origin { get; } = origin;

    public double? Kva { get; set; }

    /// <summary>Line to line.</summary>
    public double? Volts { get; set; }

    /// <summary>A home without a phase loads all three equally.</summary>
    public List<(Origin Origin, int? Phase, double Kw)> Homes { get; } = [];

    /// <summary>All stations on one strong source, so that none of them bears on another.</summary>
    public static Circuit Connect(string path, IEnumerable<Station> stations)
    {
        var circuit = new Circuit(new Origin("The table", path, null), Path.GetFileNameWithoutExtension(path));
        var (live, star) = (circuit.Attach(GridBus, 1, 2, 3), circuit.Attach(GridBus, 0, 0, 0));
        circuit.BusNames[live.Bus] = GridBus.Trim();
        circuit.Elements.Add(new Source(circuit.Origin, live, star, ComplexMatrix.Diagonal(3, new Complex(0, -GridSiemens)))
        {
            NominalVolts = GridVolts / Root3,
            Volts = [.. Enumerable.Range(0, 3)
                .Select(phase => Complex.FromPolarCoordinates(GridVolts / Root3, -phase * Math.Tau / 3))],
        });
        foreach (var station in stations)
        {
            station.AddTo(circuit);
        }

        return circuit;
    }

    private void AddTo(Circuit circuit)
    {
        var (kva, phaseVolts) = (Kva.GetValueOrDefault(), (Volts ?? 400) / Root3);
        var low = circuit.Attach(Name, 1, 2, 3, 0);
        var siemens = 1000 * kva / 3 / ImpedancePu;
        Winding[] windings = [new(IsDelta: true, GridVolts, kva), new(IsDelta: false, phaseVolts, kva)];
        circuit.Elements.Add(new Transformer(Origin, [circuit.Attach(GridBus, 1, 2, 3, 0), low], windings)
        {
            OneVoltSiemens = ComplexMatrix.Create(2, (row, column) => row == column ? siemens : -siemens),
            DeltaDirection = -1,
            NormalKva = kva,
            Settings = [1, 1],
        });

        foreach (var (home, phase, kw) in Homes)
        {
            var nodes = phase is { } number ? [low.Nodes[number - 1]] : low.Nodes[..3];
            var ports = Array.ConvertAll(nodes, node => new NodePair(node, Terminal.Ground));
            circuit.PowerElements.Add(new PowerElement(home, low.Bus, ports)
            {
                RatedVolts = phaseVolts,
                Law = BoundedPowerLaw.UntilCollapse,
                Kva = kw,
                IsLoad = true,
            });
        }
    }
}
