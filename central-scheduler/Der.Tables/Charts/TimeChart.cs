using System.Text;

namespace Der.Tables.Charts;

/// <summary>Lines over time.</summary>
/// <param name="Title">Names the quantity and its unit.</param>
/// <param name="Times">Ascending. They are shown as their own clocks read.</param>
public sealed record TimeChart(string Title, IReadOnlyList<DateTimeOffset> Times, IReadOnlyList<ChartLine> Lines) : Chart(Title)
{
    /// <summary>Extends the scale to zero, as suits an amount.</summary>
    public bool ShowsZero { get; init; }

    internal override void Write(int width, StringBuilder html) => TimeDrawing.Write(this, width, html);
}

/// <param name="Values">One for each time. Null leaves a gap.</param>
public sealed record ChartLine(string Name, LineRole Role, IReadOnlyList<double?> Values);

/// <summary>Each role has its own colour, and also its own weight and dashes. Later roles are drawn on top.</summary>
public enum LineRole
{
    Background,

    /// <summary>What the main line is compared with.</summary>
    Baseline,

    Main,

    Limit,
}
