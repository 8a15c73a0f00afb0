namespace Der.Grid.Model;

public enum WatchKind
{
    /// <summary>In pu of the nominal voltage: phase to neutral, or line to line where the network is not grounded.</summary>
    Voltage,

    /// <summary>The current in one conductor of a line or series reactor, as a share of its normal rating.</summary>
    Line,

    /// <summary>The current in one coil of a transformer, as a share of its normal rating.</summary>
    Transformer,
}

/// <summary>A quantity that a limit applies to.</summary>
/// <param name="Name">A bus for a voltage, and otherwise an element such as Line.l1.</param>
/// <param name="Phase">Such as "2", or "1-2" between two nodes.</param>
/// <param name="Bus">An index into the feeder's buses: for an element, its end away from the source.</param>
public sealed record Watch(WatchKind Kind, string Name, string Phase, int Bus)
{
    public override string ToString() => Kind == WatchKind.Voltage ? $"bus {Name}, phase {Phase}" : $"{Name}, phase {Phase}";
}
