namespace Der.Home.Limits;

/// <summary>The range in which a device's part of the meter's reading lies, given that either measurement may lag.</summary>
internal sealed class RecentDraw(TimeSpan lag)
{
    private const double SmallestChangeKw = 0.25;

    private readonly List<(TimeSpan Until, double Kw)> possible = [];
    private double? lastSetpointKw;
    private double? lastKw;

    public double LowestKw { get; private set; }

    public double HighestKw { get; private set; }

    public void Note(TimeSpan uptime, double measuredKw, double? setpointKw)
    {
        if (lastKw is { } before && before != measuredKw)
        {
            possible.Add((uptime + lag, before));
        }

        if (setpointKw is { } kw && !(Math.Abs(kw - lastSetpointKw ?? double.NaN) < SmallestChangeKw))
        {
            possible.Add((uptime + (2 * lag), kw));
        }

        (lastKw, lastSetpointKw, LowestKw, HighestKw) = (measuredKw, setpointKw, measuredKw, measuredKw);
        possible.RemoveAll(entry => entry.Until <= uptime);
        foreach (var entry in possible)
        {
            (LowestKw, HighestKw) = (Math.Min(LowestKw, entry.Kw), Math.Max(HighestKw, entry.Kw));
        }
    }
}
