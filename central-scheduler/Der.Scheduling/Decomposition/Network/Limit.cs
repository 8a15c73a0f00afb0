using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Network;

/// <summary>One bound on one cell of <see cref="Limits"/>.</summary>
internal readonly record struct Limit(int Cell, bool Upper)
{
    /// <summary>A dense index over all bounds.</summary>
    public int Key => (2 * Cell) + (Upper ? 1 : 0);

    /// <summary>Which way the reading moves to use the limit up.</summary>
    public double Sign => Upper ? 1 : -1;

    /// <summary>The room that is left. It is negative in a breach.</summary>
    public double Slack(Limits limits, double reading) => Upper ? limits.Upper[Cell] - reading : reading - limits.Lower[Cell];
}

/// <param name="Price">A Lagrange multiplier: what one kW or pu of the limit's room is worth. It is never negative.</param>
internal readonly record struct PricedLimit(Limit Limit, double Price);
