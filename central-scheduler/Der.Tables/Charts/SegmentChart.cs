using System.Text;

namespace Der.Tables.Charts;

/// <summary>Straight pieces in a plane, such as the branches of a network.</summary>
/// <param name="Title">Names the quantities and their units.</param>
public sealed record SegmentChart(string Title, IReadOnlyList<SegmentSet> Sets) : Chart(Title)
{
    /// <summary>A map has no axes, and the same scale in both directions.</summary>
    public bool IsMap { get; init; }

    public IReadOnlyList<MarkSet> Marks { get; init; } = [];

    internal override void Write(int width, StringBuilder html) => SegmentDrawing.Write(this, width, html);
}

public sealed record SegmentSet(string Name, LineRole Role, IReadOnlyList<Segment> Segments);

/// <summary>Points, such as a network's nodes.</summary>
public sealed record MarkSet(string Name, LineRole Role, IReadOnlyList<Mark> Marks);

public readonly record struct Mark(double X, double Y, string? Label = null);

public readonly record struct Segment((double X, double Y) From, (double X, double Y) To);
