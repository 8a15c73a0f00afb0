using Der.Grid.Elements;

namespace Der.Grid.Controls;

/// <summary>A controller that watches a solved network and asks for one setting of one element to change.</summary>
internal abstract record Control(Origin Origin)
{
    /// <summary>The index of the element it changes.</summary>
    public required int Element { get; init; }

    /// <summary>The nodes whose voltages it needs, besides those of its element.</summary>
    public abstract IEnumerable<int> SensedNodes(IReadOnlyList<Element> elements);

    /// <summary>Null when it is content.</summary>
    public abstract ControlAction? Decide(ISolvedNetwork network);
}

/// <summary>Of all pending actions, only those with the shortest delay are carried out before the controls look again.</summary>
internal readonly record struct ControlAction(double DelaySeconds, int Setting, double Value);

/// <summary>One time step, as the controls see it.</summary>
internal interface ISolvedNetwork
{
    IReadOnlyList<Element> Elements { get; }

    /// <summary>Since the start of the load shapes. Null in a snapshot.</summary>
    TimeSpan? Time { get; }

    double[] Settings(int element);

    Complex Volts(int node);

    /// <summary>The current into an element at one of its conductors.</summary>
    Complex Amps(int element, int conductor);

    Complex Volts(NodePair pair) => Volts(pair.From) - Volts(pair.To);

    /// <summary>The power into an element at one terminal.</summary>
    Complex Kva(int element, int terminal)
    {
        var nodes = Elements[element].Terminals[terminal].Nodes;
        var total = Complex.Zero;
        for (var conductor = 0; conductor < nodes.Length; conductor++)
        {
            total += Volts(nodes[conductor]) * Complex.Conjugate(Amps(element, terminal * nodes.Length + conductor));
        }

        return total / 1000;
    }
}
