namespace Der.Grid.Model;

/// <param name="Name">In lower case.</param>
/// <param name="BaseVolts">Line to neutral. Zero for a bus that no source reaches.</param>
public sealed record Bus(string Name, double BaseVolts)
{
    /// <summary>The index of the next bus towards the source. A source's own bus has none, nor has one without supply.</summary>
    public int? Parent { get; init; }

    /// <summary>Along the lines from the source. Lines without a unit of length count as nothing.</summary>
    public double DistanceKm { get; init; }

    public (double X, double Y)? Coordinates { get; init; }
}
