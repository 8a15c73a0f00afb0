using System.Text;

namespace Der.Tables.Charts;

/// <summary>The spread of a quantity in each of several groups. A null box leaves its place empty.</summary>
public sealed record BoxChart(string Title, IReadOnlyList<(string Name, Box? Box)> Boxes) : Chart(Title)
{
    internal override void Write(int width, StringBuilder html) => CategoryDrawing.Write(this, width, html);
}

/// <summary>Quartiles are interpolated linearly. Whiskers end at the last value within 1.5 interquartile ranges.</summary>
public sealed record Box(
    double Low,
    double LowerQuartile,
    double Median,
    double UpperQuartile,
    double High,
    IReadOnlyList<double> Outliers)
{
    /// <summary>Null if there is no finite value.</summary>
    public static Box? Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        if (sorted.Length == 0)
        {
            return null;
        }

        var (lower, upper) = (Quantile(0.25), Quantile(0.75));
        var reach = 1.5 * (upper - lower);
        var byReach = sorted.ToLookup(value => value >= lower - reach && value <= upper + reach);
        return new Box(byReach[true].First(), lower, Quantile(0.5), upper, byReach[true].Last(), [.. byReach[false]]);

        double Quantile(double share)
        {
            var position = share * (sorted.Length - 1);
            var (below, above) = (sorted[(int)Math.Floor(position)], sorted[(int)Math.Ceiling(position)]);
            return below + ((above - below) * (position % 1));
        }
    }
}
