namespace Der.Tables.Charts;

/// <summary>The least-squares line through some points.</summary>
public sealed record FittedLine(double Intercept, double Slope)
{
    /// <summary>Null unless there are two different values of X.</summary>
    public static FittedLine? Through(IReadOnlyList<(double X, double Y)> points)
    {
        if (points.All(point => point.X == points[0].X))
        {
            return null;
        }

        var (meanX, meanY) = (points.Average(point => point.X), points.Average(point => point.Y));
        var slope =
            points.Sum(point => (point.X - meanX) * (point.Y - meanY)) / points.Sum(point => Math.Pow(point.X - meanX, 2));
        return new FittedLine(meanY - (slope * meanX), slope);
    }

    public double At(double x) => Intercept + (Slope * x);
}
