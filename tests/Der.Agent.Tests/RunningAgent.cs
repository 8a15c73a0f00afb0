using Microsoft.Extensions.Logging.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Der.Agent.Tests;

/// <summary>An agent that runs until it is disposed.</summary>
internal sealed class RunningAgent : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly FakeLogger log = new();
    private readonly AgentHost host;
    private readonly Task running;
    private bool isStopped;

    public RunningAgent(AgentOptions options)
    {
        host = new AgentHost(options, log);
        running = host.RunAsync(stop.Token);
    }

    public int CountLogged(string words) => log.Collector.GetSnapshot().Count(record => record.Message.Contains(words));

    /// <summary>Completes after any step that is due.</summary>
    public Task<AgentStatus> StatusAsync() => host.GetStatusAsync(TestContext.Current.CancellationToken);

    /// <summary>Lets the agent take a step each second.</summary>
    public async Task StepAsync(FakeTimeProvider clock, int count = 1)
    {
        await StatusAsync();
        for (var step = 0; step < count; step++)
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            await StatusAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!isStopped)
        {
            isStopped = true;
            await stop.CancelAsync();
            await running;
            host.Dispose();
            stop.Dispose();
        }
    }
}
