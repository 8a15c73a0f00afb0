namespace Der.Tables.Series;

/// <param name="Time">Seconds since 1970. In the end it is the interval's start in UTC.</param>
/// <param name="IsLocal">The time is still on the file's clock.</param>
internal record struct Sample(long Time, double Value, bool IsLocal = false)
{
    public int Seconds { get; set; }
}
