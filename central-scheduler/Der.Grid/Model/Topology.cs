using Der.Grid.Elements;
using Der.Grid.Numerics;

namespace Der.Grid.Model;

/// <summary>
/// Which nodes the sources reach, which have a path to ground, and the tree of buses that grows from the sources.
/// </summary>
internal sealed class Topology
{
    public const int None = -1;

    private readonly Circuit circuit;
    private readonly DisjointSets metal;
    private readonly DisjointSets fed;

    public Topology(Circuit circuit)
    {
        this.circuit = circuit;
        metal = new DisjointSets(circuit.Nodes.Count + 1);
        fed = new DisjointSets(circuit.Nodes.Count + 1);
        Parent = [.. Enumerable.Repeat(None, circuit.BusNames.Count)];
        Depth = [.. Parent];
        Feeding = new Element?[Parent.Length];

        var neighbours = circuit.BusNames.ConvertAll(_ => new List<(int Bus, Element Via)>());
        foreach (var element in circuit.Elements)
        {
            Join(element, neighbours);
        }

        Grow(neighbours);
    }

    /// <summary>The buses that a source reaches, parents before their children.</summary>
    public List<int> Order { get; } = [];

    public int[] Parent { get; }

    /// <summary>The number of buses between each bus and its source, or <see cref="None"/> if no source reaches it.</summary>
    public int[] Depth { get; }

    /// <summary>For each bus, a source on it or else an element that joins it to its parent.</summary>
    public Element?[] Feeding { get; }

    /// <summary>
    /// The slot after the nodes stands for ground among the metal paths, and for the sources among the fed nodes.
    /// </summary>
    private int Outside => circuit.Nodes.Count;

    public bool IsFed(int node) => node != Terminal.Ground && fed.AreJoined(node, Outside);

    public bool IsGrounded(int node) => metal.AreJoined(Slot(node), Outside);

    public bool AreJoinedByMetal(NodePair pair) => metal.AreJoined(Slot(pair.From), Slot(pair.To));

    private int Slot(int node) => node == Terminal.Ground ? Outside : node;

    private void Join(Element element, List<List<(int Bus, Element Via)>> neighbours)
    {
        foreach (var (from, to) in element.Conductors)
        {
            metal.Join(Slot(from), Slot(to));
            if (element is Source)
            {
                fed.Join(Slot(from), Outside);
            }
        }

        foreach (var (from, to) in element.Links.Where(link => link.From != Terminal.Ground && link.To != Terminal.Ground))
        {
            fed.Join(from, to);
            neighbours[circuit.Nodes[from].Bus].Add((circuit.Nodes[to].Bus, element));
            neighbours[circuit.Nodes[to].Bus].Add((circuit.Nodes[from].Bus, element));
        }
    }

    private void Grow(List<List<(int Bus, Element Via)>> neighbours)
    {
        foreach (var source in circuit.Elements.OfType<Source>())
        {
            Reach(source.Terminals[0].Bus, None, source);
        }

        for (var next = 0; next < Order.Count; next++)
        {
            foreach (var (bus, via) in neighbours[Order[next]])
            {
                Reach(bus, Order[next], via);
            }
        }
    }

    private void Reach(int bus, int parent, Element via)
    {
        if (Depth[bus] == None)
        {
            (Parent[bus], Feeding[bus], Depth[bus]) = (parent, via, parent == None ? 0 : Depth[parent] + 1);
            Order.Add(bus);
        }
    }
}
