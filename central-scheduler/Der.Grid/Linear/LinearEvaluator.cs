namespace Der.Grid.Linear;

/// <summary>Works out the flows and voltages of a linear network. All spans have one value per node.</summary>
public static class LinearEvaluator
{
    /// <summary>
    /// Sums the loads at and below each node. Base load counts only if the caller has included it. The spans may be the same.
    /// </summary>
    public static void Flows(this LinearNetwork network, ReadOnlySpan<double> nodeLoadKw, Span<double> flowKw)
    {
        nodeLoadKw.CopyTo(flowKw);
        for (var node = network.Nodes.Count - 1; node >= 0; node--)
        {
            if (network.Nodes[node].Parent is { } parent)
            {
                flowKw[parent] += flowKw[node];
            }
        }
    }

    /// <summary>The voltages that go with these flows, offsets included.</summary>
    public static void Voltages(this LinearNetwork network, int interval, ReadOnlySpan<double> flowKw, Span<double> voltagePu)
    {
        network.Levels(flowKw, voltagePu);
        for (var node = 0; node < network.Nodes.Count; node++)
        {
            voltagePu[node] += network.Nodes[node].VoltageOffsetPu[interval];
        }
    }

    internal static void Levels(this LinearNetwork network, ReadOnlySpan<double> flowKw, Span<double> levelPu)
    {
        for (var index = 0; index < network.Nodes.Count; index++)
        {
            var node = network.Nodes[index];
            var dropPu = node.DropPuPerKw * flowKw[index];
            for (var other = 0; other < node.Coupling.Count; other++)
            {
                dropPu += node.Coupling[other].DropPuPerKw * flowKw[node.Coupling[other].Node];
            }

            levelPu[index] = node.VoltagePu ?? levelPu[node.Parent.GetValueOrDefault()] - dropPu;
        }
    }
}
