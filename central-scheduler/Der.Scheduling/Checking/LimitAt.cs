using Der.Grid.Linear;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Checking;

/// <summary>One limit of the linear network in one interval.</summary>
internal readonly record struct LimitAt(int Node, LimitKind Kind, int Interval)
{
    public bool IsVoltage => Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage;

    /// <summary>The way in which its value moves to leave more room.</summary>
    public int Outward => Kind == LimitKind.MinVoltage ? -1 : 1;

    public double OffsetPuIn(LinearNetwork network) => network.Nodes[Node].VoltageOffsetPu[Interval];

    /// <summary>In pu or kW. An export limit is positive.</summary>
    public double ValueIn(LinearNetwork network) => Kind switch
    {
        LimitKind.MinVoltage => network.Nodes[Node].MinVoltagePu?[Interval] ?? network.MinVoltagePu,
        LimitKind.MaxVoltage => network.Nodes[Node].MaxVoltagePu?[Interval] ?? network.MaxVoltagePu,
        LimitKind.Import => network.Nodes[Node].ImportLimitKw[Interval],
        _ => network.Nodes[Node].ExportLimitKw[Interval],
    };
}
