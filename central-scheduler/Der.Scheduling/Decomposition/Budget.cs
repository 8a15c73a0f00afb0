using System.Diagnostics;

namespace Der.Scheduling.Decomposition;

/// <summary>A solve's time limit. Every question to it also throws if the solve has been cancelled.</summary>
internal sealed class Budget(TimeSpan? limit, CancellationToken cancellationToken)
{
    /// <summary>
    /// Turning the relaxation into a scored plan takes about as long as answering for every device this many times.
    /// </summary>
    private const double PassesToFinish = 8;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan reserve;

    public TimeSpan Elapsed => clock.Elapsed;

    /// <summary>Null if there is no limit.</summary>
    public TimeSpan? Left => limit is { } time ? TimeSpan.FromTicks(Math.Max(0, (time - clock.Elapsed).Ticks)) : null;

    /// <summary>Runs one pass over the devices, and learns from it how much time to keep for finishing.</summary>
    public T Calibrate<T>(Func<T> pass)
    {
        var start = clock.Elapsed;
        var result = pass();
        reserve = (clock.Elapsed - start) * PassesToFinish;
        return result;
    }

    /// <summary>Whether only the time for finishing is left.</summary>
    public bool MustFinish() => IsWithin(reserve);

    public bool IsSpent() => IsWithin(TimeSpan.Zero);

    private bool IsWithin(TimeSpan ofLimit)
    {
        cancellationToken.ThrowIfCancellationRequested();
        return limit is { } time && clock.Elapsed + ofLimit >= time;
    }
}
