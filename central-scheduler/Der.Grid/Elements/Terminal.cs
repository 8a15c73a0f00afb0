namespace Der.Grid.Elements;

/// <summary>Where one end of an element is attached: a bus, and a node of the circuit for each conductor.</summary>
internal readonly record struct Terminal(int Bus, int[] Nodes)
{
    public const int Ground = -1;
}

/// <summary>Two nodes that a voltage is taken between.</summary>
internal readonly record struct NodePair(int From, int To)
{
    public bool Touches(int node) => node != Terminal.Ground && (From == node || To == node);
}
