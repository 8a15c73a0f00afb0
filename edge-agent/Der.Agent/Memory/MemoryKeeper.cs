using Der.Home;
using Der.Protocol;
using Microsoft.Extensions.Logging;

namespace Der.Agent.Memory;

/// <summary>Decides when the memory is worth a write to the card: limits at once, and the rest sparingly.</summary>
internal sealed class MemoryKeeper(
    IMemoryStore store, HomeMemory? loaded, Func<CancellationToken, Task<HomeMemory>> recall, TimeProvider time, ILogger logger)
    : IDisposable
{
    private static readonly TimeSpan CheckPeriod = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan OverrideGap = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan UsualGap = TimeSpan.FromMinutes(5);

    // Held from recalling to writing, so that an older memory never replaces a newer one.
    private readonly SemaphoreSlim turn = new(1);
    private volatile HomeMemory stored = loaded ?? new HomeMemory();
    private long? writtenAt;
    private bool isFailing;

    public DocumentVersion? StoredLimits => stored.Limits?.Version;

    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(CheckPeriod, time);
        while (await timer.WaitForNextTickAsync(stop))
        {
            await SaveIfDueAsync(stop);
        }
    }

    public async Task SaveIfDueAsync(CancellationToken token)
    {
        await turn.WaitAsync(token);
        try
        {
            var memory = await recall(token);
            if (IsDue(memory, writtenAt is { } at ? time.GetElapsedTime(at) : TimeSpan.MaxValue))
            {
                // A card can stall for seconds, which must not take a thread from control.
                await Task.Factory.StartNew(() => Save(memory), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>For when everything else has stopped.</summary>
    public void SaveLast(HomeMemory memory) => Save(memory);

    public void Dispose() => turn.Dispose();

    // The energy and the time change in every step, so there is always something to write.
    private bool IsDue(HomeMemory memory, TimeSpan sinceWrite)
    {
        var hasNewOverrides = memory.Overrides.Count != stored.Overrides.Count || memory.Overrides.Except(stored.Overrides).Any();
        return memory.Limits?.Version != StoredLimits || sinceWrite >= (hasNewOverrides ? OverrideGap : UsualGap);
    }

    private void Save(HomeMemory memory)
    {
        writtenAt = time.GetTimestamp();
        try
        {
            store.Save(memory);
            stored = memory;
            if (isFailing)
            {
                logger.SaveRecovered();
            }

            isFailing = false;
        }
        catch (Exception cause)
        {
            if (!isFailing)
            {
                logger.SaveFailed(cause.Message);
            }

            isFailing = true;
        }
    }
}
