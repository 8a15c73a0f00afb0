using Der.Grid.Linear;

namespace Der.Operations.Planning;

/// <summary>
/// Shares the room that a plan leaves in the grid equally among the homes, as power that each may take or give beyond its
/// plan. Where a limit binds there is none, and a home must then absorb its own forecast errors.
/// </summary>
internal sealed class Envelopes
{
    private readonly LinearNetwork network;
    private readonly IReadOnlyList<IReadOnlyList<NodeShare>> homeNodes;

    // What one more kW in every home does to each node's flow and voltage.
    private readonly double[] addedFlowKw;
    private readonly double[] addedDropPu;

    // The nearest node upstream whose voltage is held. Load moves the voltage of every node that shares it.
    private readonly int[] heldBy;

    public Envelopes(LinearNetwork network, IReadOnlyList<IReadOnlyList<NodeShare>> homeNodes)
    {
        (this.network, this.homeNodes) = (network, homeNodes);
        var count = network.Nodes.Count;
        (addedFlowKw, addedDropPu, heldBy) = (new double[count], new double[count], new int[count]);

        var oneKwEach = new double[count];
        foreach (var (node, share) in homeNodes.SelectMany(nodes => nodes))
        {
            oneKwEach[node] += share;
        }

        network.Flows(oneKwEach, addedFlowKw);
        foreach (var (index, node) in network.Nodes.Index())
        {
            heldBy[index] = index;
            if (node is { VoltagePu: null, Parent: { } parent })
            {
                // Load on another phase often helps, but nobody is obliged to provide it.
                var coupledPu = node.Coupling.Sum(other => Math.Max(0, other.DropPuPerKw) * addedFlowKw[other.Node]);
                addedDropPu[index] = addedDropPu[parent] + (Math.Max(0, node.DropPuPerKw) * addedFlowKw[index]) + coupledPu;
                heldBy[index] = heldBy[parent];
            }
        }
    }

    /// <summary>Each home's room in one interval. It is infinite where nothing limits the home.</summary>
    /// <param name="deviceKw">The planned power at each node.</param>
    public (double[] ImportKw, double[] ExportKw) RoomIn(int interval, double[] deviceKw)
    {
        var nodes = network.Nodes;
        var (flowKw, voltagePu) = (new double[nodes.Count], new double[nodes.Count]);
        network.Flows([.. deviceKw.Select((kw, index) => kw + nodes[index].BaseLoadKw[interval])], flowKw);
        network.Voltages(interval, flowKw, voltagePu);

        var importKw = Share(
            index => nodes[index].ImportLimitKw[interval] - flowKw[index],
            index => voltagePu[index] - (nodes[index].MinVoltagePu?[interval] ?? network.MinVoltagePu));
        var exportKw = Share(
            index => nodes[index].ExportLimitKw[interval] + flowKw[index],
            index => (nodes[index].MaxVoltagePu?[interval] ?? network.MaxVoltagePu) - voltagePu[index]);
        return (importKw, exportKw);
    }

    private double[] Share(Func<int, double> spareKw, Func<int, double> sparePu)
    {
        var byFlow = new double[heldBy.Length];
        var byVoltage = new double[heldBy.Length];
        Array.Fill(byVoltage, double.PositiveInfinity);
        for (var index = 0; index < heldBy.Length; index++)
        {
            var upstreamKw = network.Nodes[index].Parent is { } parent ? byFlow[parent] : double.PositiveInfinity;
            byFlow[index] = Math.Min(upstreamKw, PerHome(spareKw(index), addedFlowKw[index]));
            byVoltage[heldBy[index]] = Math.Min(byVoltage[heldBy[index]], PerHome(sparePu(index), addedDropPu[index]));
        }

        return [.. homeNodes.Select(nodes => nodes.Min(RoomAt))];

        double RoomAt(NodeShare place) => Math.Min(byFlow[place.Node], byVoltage[heldBy[place.Node]]);
    }

    private static double PerHome(double spare, double addedPerKw) =>
        addedPerKw > 0 ? Math.Max(0, spare) / addedPerKw : double.PositiveInfinity;
}
