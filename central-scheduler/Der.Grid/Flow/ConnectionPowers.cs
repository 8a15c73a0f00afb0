namespace Der.Grid.Flow;

/// <summary>The power drawn at each of a feeder's connections in each time step. It starts as zero throughout.</summary>
public sealed class ConnectionPowers(int steps, int connections)
{
    private readonly double[] kw = new double[checked(steps * connections)];
    private readonly double[] kvar = new double[steps * connections];

    public int Steps { get; } = steps;

    public int Connections { get; } = connections;

    /// <summary>
    /// Each step's time since the start of the model's shapes, for its generators and time-switched capacitors. Without
    /// times they stay as in a snapshot.
    /// </summary>
    public IReadOnlyList<TimeSpan>? Times { get; init; }

    public Span<double> Kw(int step) => kw.AsSpan(step * Connections, Connections);

    public Span<double> Kvar(int step) => kvar.AsSpan(step * Connections, Connections);
}
