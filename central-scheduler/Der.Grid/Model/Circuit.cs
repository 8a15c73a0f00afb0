using Der.Grid.Controls;
using Der.Grid.Elements;
using Der.Input;

namespace Der.Grid.Model;

/// <summary>A feeder as a reader puts it together. Buses and nodes exist by being named.</summary>
internal sealed class Circuit(Origin origin, string name)
{
    private readonly Dictionary<string, int> busIndices = new(StringComparer.OrdinalIgnoreCase);

    public Origin Origin { get; } = origin;

    public string Name { get; } = name;

    public double FrequencyHz { get; init; } = 50;

    public List<string> BusNames { get; } = [];

    public List<List<int>> NodesOfBus { get; } = [];

    /// <summary>The bus of each node, and its number there.</summary>
    public List<(int Bus, int Number)> Nodes { get; } = [];

    /// <summary>The first is the main source.</summary>
    public List<Element> Elements { get; } = [];

    public List<PowerElement> PowerElements { get; } = [];

    public List<Control> Controls { get; } = [];

    /// <summary>Pairs of buses joined by an element that is out of service. What lies behind one is dark on purpose.</summary>
    public List<(string From, string To)> DisabledLinks { get; } = [];

    /// <summary>The line-to-line voltages that buses take their base from. Without any, the ratings decide.</summary>
    public IReadOnlyList<double> BaseKvChoices { get; init; } = [];

    /// <summary>Line to neutral, for buses that are given their base by name.</summary>
    public Dictionary<int, double> BaseVolts { get; } = [];

    public Dictionary<int, (double X, double Y)> Coordinates { get; } = [];

    public List<InputError> Warnings { get; } = [];

    /// <summary>
    /// What keeps the model's own loads and generators from being followed over time, though a snapshot is right.
    /// </summary>
    public List<InputError> SeriesErrors { get; } = [];

    public int? FindBus(string bus) => busIndices.TryGetValue(bus, out var index) ? index : null;

    /// <param name="numbers">A node number for each conductor, with 0 for ground.</param>
    public Terminal Attach(string bus, params ReadOnlySpan<int> numbers)
    {
        if (!busIndices.TryGetValue(bus, out var index))
        {
            busIndices[bus] = index = BusNames.Count;
            BusNames.Add(bus.ToLowerInvariant());
            NodesOfBus.Add([]);
        }

        var nodes = new int[numbers.Length];
        for (var conductor = 0; conductor < nodes.Length; conductor++)
        {
            nodes[conductor] = numbers[conductor] == 0 ? Terminal.Ground : NodeAt(index, numbers[conductor]);
        }

        return new Terminal(index, nodes);
    }

    /// <summary>Such as "2" for a phase against ground, and "1-2" between two nodes.</summary>
    public string PhaseName(NodePair pair) => pair switch
    {
        (Terminal.Ground, Terminal.Ground) => "0",
        (Terminal.Ground, var node) => $"{Nodes[node].Number}",
        (var node, Terminal.Ground) => $"{Nodes[node].Number}",
        _ => $"{Nodes[pair.From].Number}-{Nodes[pair.To].Number}",
    };

    private int NodeAt(int bus, int number)
    {
        foreach (var node in NodesOfBus[bus])
        {
            if (Nodes[node].Number == number)
            {
                return node;
            }
        }

        NodesOfBus[bus].Add(Nodes.Count);
        Nodes.Add((bus, number));
        return Nodes.Count - 1;
    }
}
