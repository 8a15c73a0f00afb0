namespace Der.Tariffs;

/// <summary>A stretch of time that includes its start and excludes its end.</summary>
public readonly record struct ClockWindow(DateTimeOffset Start, DateTimeOffset End)
{
    public TimeSpan Length => End - Start;

    /// <summary>Its length is zero if the two do not meet.</summary>
    internal ClockWindow Within(ClockWindow other)
    {
        var start = Start > other.Start ? Start : other.Start;
        var end = End < other.End ? End : other.End;
        return new ClockWindow(start, end > start ? end : start);
    }
}
