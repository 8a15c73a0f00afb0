using System.Threading.Channels;

namespace Der.Hosting.Running;

/// <summary>
/// Gives state that is not thread-safe a single owner. Work from other threads is done between ticks, in order.
/// A full mailbox makes senders wait, and never delays a tick by more than one piece of work.
/// </summary>
public sealed class Mailbox(int capacity)
{
    private readonly Channel<Action> letters = Channel.CreateBounded<Action>(capacity);
    private int isTickDue;

    public Task PostAsync(Action work, CancellationToken token) => letters.Writer.WriteAsync(work, token).AsTask();

    /// <summary>Gets an answer from the owner, after all that was posted before.</summary>
    public async Task<T> AskAsync<T>(Func<T> question, CancellationToken token)
    {
        var answer = new Task<T>(question, TaskCreationOptions.RunContinuationsAsynchronously);
        await PostAsync(() => answer.RunSynchronously(TaskScheduler.Default), token);
        return await answer.WaitAsync(token);
    }

    /// <summary>Ticks at once and then every period, until cancelled. Missed ticks are not made up for.</summary>
    public async Task RunAsync(TimeProvider time, TimeSpan period, Func<Task> tick, CancellationToken stop)
    {
        using var timer = time.CreateTimer(_ => Ring(), null, period, period);
        await tick();
        await foreach (var work in letters.Reader.ReadAllAsync(stop))
        {
            stop.ThrowIfCancellationRequested();
            work();
            if (Interlocked.Exchange(ref isTickDue, 0) == 1)
            {
                await tick();
            }
        }
    }

    // The empty letter wakes the owner. If there is no room for it, the owner is awake anyway.
    private void Ring()
    {
        Volatile.Write(ref isTickDue, 1);
        letters.Writer.TryWrite(static () => { });
    }
}
