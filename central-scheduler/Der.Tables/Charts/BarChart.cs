using System.Text;

namespace Der.Tables.Charts;

/// <summary>For each category, a bar from each set, side by side.</summary>
public sealed record BarChart(string Title, IReadOnlyList<string> Categories, IReadOnlyList<BarSet> Sets) : Chart(Title)
{
    internal override void Write(int width, StringBuilder html) => CategoryDrawing.Write(this, width, html);
}

/// <param name="Values">One for each category. Null leaves no bar.</param>
public sealed record BarSet(string Name, IReadOnlyList<double?> Values)
{
    /// <summary>Stands on the set before it, instead of beside it.</summary>
    public bool IsStacked { get; init; }

    /// <summary>Has a pale shade of the colour of the set before it.</summary>
    public bool IsPale { get; init; }
}
