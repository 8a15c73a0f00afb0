namespace Der.Home.Control;

/// <summary>A mean over time that forgets exponentially. Early on it is the plain mean of what it has seen.</summary>
internal sealed class RunningMean(TimeSpan memory)
{
    private double weight;

    public double Value { get; private set; }

    public void Add(double value, TimeSpan duration)
    {
        var fresh = 1 - Math.Exp(-duration / memory);
        weight += fresh * (1 - weight);
        Value = weight > 0 ? Value + ((value - Value) * fresh / weight) : value;
    }
}
