namespace Der.Server.Brokering;

/// <summary>A token bucket, which keeps one runaway agent from crowding out the others' reports.</summary>
internal sealed class MessageBudget(TimeProvider time)
{
    public const int Burst = 100;
    public const int PerSecond = 2;

    private double left = Burst;
    private long refilledAt = time.GetTimestamp();

    public bool TrySpend()
    {
        var now = time.GetTimestamp();
        left = Math.Min(Burst, left + (time.GetElapsedTime(refilledAt, now).TotalSeconds * PerSecond));
        refilledAt = now;
        var hasSome = left >= 1;
        left -= hasSome ? 1 : 0;
        return hasSome;
    }
}
