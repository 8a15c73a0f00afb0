namespace Der.Grid.Linear;

/// <summary>
/// The grid as the scheduler sees it: trees of single-phase nodes, parents before their children.
/// <c>flow(n)</c> is all load at and below node n, and
/// <c>level(n) = level(parent) - DropPuPerKw * flow(n) - sum of coupling.DropPuPerKw * flow(coupling.Node)</c>.
/// A node's voltage is its level plus its own offset.
/// </summary>
public sealed record LinearNetwork(double MinVoltagePu, double MaxVoltagePu, IReadOnlyList<LinearNode> Nodes);

public sealed record LinearNode
{
    public required string Id { get; init; }

    /// <summary>The parent's index in the network. A root has none, and needs <see cref="VoltagePu"/>.</summary>
    public int? Parent { get; init; }

    /// <summary>Holds the level at this value, as a source or a regulator does.</summary>
    public double? VoltagePu { get; init; }

    public double DropPuPerKw { get; init; }

    /// <summary>The drop caused by flow on the other phases of the same branch. It can be negative.</summary>
    public IReadOnlyList<PhaseCoupling> Coupling { get; init; } = [];

    /// <summary>Makes the linear voltage agree with a full power flow. Children do not inherit it.</summary>
    public Series VoltageOffsetPu { get; init; }

    /// <summary>Replaces the network's lower voltage limit at this node. Negative infinity lifts it.</summary>
    public Series? MinVoltagePu { get; init; }

    /// <summary>Replaces the network's upper voltage limit at this node. Infinity lifts it.</summary>
    public Series? MaxVoltagePu { get; init; }

    public Series BaseLoadKw { get; init; }

    /// <summary>The most that may flow towards the node.</summary>
    public Series ImportLimitKw { get; init; } = Series.Unlimited;

    /// <summary>The most that may flow back from the node, as a positive number.</summary>
    public Series ExportLimitKw { get; init; } = Series.Unlimited;
}

public readonly record struct PhaseCoupling(int Node, double DropPuPerKw);
