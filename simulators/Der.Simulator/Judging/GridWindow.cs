namespace Der.Simulator.Judging;

/// <summary>The grid's means over ten minutes, the period by which EN 50160 judges voltage.</summary>
/// <param name="Kw">Into the feeder at its source.</param>
/// <param name="Watched">One for each of the feeder's watches.</param>
/// <param name="HasCollapsed">In some minute the network could not carry the load at all.</param>
internal sealed record GridWindow(double Kw, double LossesKw, double[] Watched, bool HasCollapsed)
{
    public const int Minutes = 10;
}
