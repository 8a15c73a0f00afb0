namespace Der.Tables.Charts;

/// <summary>Straight pieces in a plane, such as the branches of a network.</summary>
/// <param name="Title">Names the quantities and their units.</param>
public sealed record SegmentChart(string Title, IReadOnlyList<SegmentSet> Sets)
{
    /// <summary>A map has no axes, and the same scale in both directions.</summary>
    public bool IsMap { get; init; }
}

public sealed record SegmentSet(string Name, LineRole Role, IReadOnlyList<Segment> Segments);

public readonly record struct Segment((double X, double Y) From, (double X, double Y) To);
