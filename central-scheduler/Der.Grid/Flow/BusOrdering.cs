using Der.Grid.Model;

namespace Der.Grid.Flow;

/// <summary>
/// Chooses the order in which buses are eliminated: always one with the fewest neighbours, which on a tree is a leaf and
/// causes no fill. Unloaded leaves and links in a chain go before all others, so that the iteration never has to visit them.
/// </summary>
internal static class BusOrdering
{
    private const int ChainDegree = 2;

    /// <summary>Past this many neighbours the network is no feeder, and the rest of the order does not matter.</summary>
    private const int HopelessDegree = 200;

    public static List<int> Choose(Circuit circuit, bool[] isActive)
    {
        var neighbours = Neighbours(circuit);
        var isDone = new bool[isActive.Length];
        var order = new List<int>(isActive.Length);
        var queue = new PriorityQueue<int, long>();
        var arrivals = 0;
        for (var bus = 0; bus < isActive.Length; bus++)
        {
            Enqueue(bus);
        }

        while (queue.TryDequeue(out var bus, out var priority))
        {
            if (!isDone[bus] && priority >> 32 == Cost(bus))
            {
                isDone[bus] = true;
                order.Add(bus);
                JoinNeighbours(bus);
            }
        }

        return order;

        int Cost(int bus) => neighbours[bus].Count + (isActive[bus] || neighbours[bus].Count > ChainDegree ? ChainDegree + 1 : 0);

        // Among equals the oldest goes first. That works on all branches at once, so the processor can overlap their steps.
        void Enqueue(int bus) => queue.Enqueue(bus, ((long)Cost(bus) << 32) + arrivals++);

        void JoinNeighbours(int bus)
        {
            foreach (var neighbour in neighbours[bus])
            {
                if (neighbours[bus].Count is > 1 and < HopelessDegree)
                {
                    neighbours[neighbour].UnionWith(neighbours[bus]);
                    neighbours[neighbour].Remove(neighbour);
                }

                neighbours[neighbour].Remove(bus);
                isActive[neighbour] |= isActive[bus];
                Enqueue(neighbour);
            }
        }
    }

    private static List<HashSet<int>> Neighbours(Circuit circuit)
    {
        var neighbours = circuit.BusNames.ConvertAll(_ => new HashSet<int>());
        foreach (var element in circuit.Elements)
        {
            foreach (var from in element.Terminals)
            {
                foreach (var to in element.Terminals)
                {
                    if (from.Bus != to.Bus)
                    {
                        neighbours[from.Bus].Add(to.Bus);
                    }
                }
            }
        }

        return neighbours;
    }
}
