namespace Der.Grid.Model;

/// <summary>
/// Values over time that repeat. Evenly spaced points hold for the times nearest to them, the first lying one interval after
/// the start. Between points with hours of their own the values are interpolated.
/// </summary>
/// <param name="Reactive">Null when reactive power has no values of its own.</param>
/// <param name="Hours">Ascending, or null for evenly spaced points.</param>
/// <param name="IsActual">The values are kW and kvar, not multipliers.</param>
internal sealed record LoadShape(double[] Active, double[]? Reactive, double IntervalHours, double[]? Hours, bool IsActual)
{
    /// <summary>Without reactive values, multipliers apply to both powers and an actual shape has no kvar.</summary>
    public Complex At(TimeSpan sinceStart)
    {
        if (Hours is not null)
        {
            return Interpolate(Hours, sinceStart.TotalHours);
        }

        var index = (int)(((long)Math.Round(sinceStart.TotalHours / IntervalHours) - 1) % Active.Length);
        return Point(index < 0 ? index + Active.Length : index);
    }

    private Complex Point(int index) => new(Active[index], Reactive?[index] ?? (IsActual ? 0 : Active[index]));

    private Complex Interpolate(double[] hours, double hour)
    {
        if (hour > hours[^1] && hours[^1] > 0)
        {
            hour %= hours[^1];
        }

        var found = Array.BinarySearch(hours, hour);
        var next = found >= 0 ? found : ~found;
        if (found >= 0 || next == 0 || next == hours.Length)
        {
            return Point(Math.Min(next, hours.Length - 1));
        }

        var share = (hour - hours[next - 1]) / (hours[next] - hours[next - 1]);
        return Point(next - 1) + share * (Point(next) - Point(next - 1));
    }
}
