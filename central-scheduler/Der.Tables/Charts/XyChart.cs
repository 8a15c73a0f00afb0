using System.Text;

namespace Der.Tables.Charts;

/// <summary>Lines or dots over any quantity.</summary>
/// <param name="Across">Names the horizontal quantity and its unit.</param>
public sealed record XyChart(string Title, string Across, IReadOnlyList<XySet> Sets) : Chart(Title)
{
    public bool ShowsZero { get; init; }

    internal override void Write(int width, StringBuilder html) => XyDrawing.Write(this, width, html);
}

public sealed record XySet(string Name, IReadOnlyList<(double X, double Y)> Points, XyStyle Style = XyStyle.Line)
{
    /// <summary>Sets without a role get a colour each.</summary>
    public LineRole? Role { get; init; }
}

public enum XyStyle
{
    Line,
    Dots,

    /// <summary>Dots with their least-squares line.</summary>
    FittedDots,
}
