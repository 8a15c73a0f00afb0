using Der.Agent.Control;
using Der.Agent.Memory;
using Der.Hosting.Running;
using Der.Link;
using Der.Protocol;
using Microsoft.Extensions.Logging;

namespace Der.Agent.Dso;

/// <summary>The agent's side of the protocol.</summary>
internal sealed class DsoLink
{
    private const string NotStored = "the limits are in force, but could not be stored; a restart would lose them.";

    private static readonly string AgentName = $"der-agent {typeof(DsoLink).Assembly.GetName().Version?.ToString(3)}";

    private readonly string instance = Guid.NewGuid().ToString("N");
    private readonly string zone;
    private readonly string home;
    private readonly ControlLoop control;
    private readonly MemoryKeeper keeper;
    private readonly ILogger logger;
    private readonly LogGate logGate;
    private readonly MqttLink link;

    public DsoLink(DsoSettings dso, string home, ControlLoop control, MemoryKeeper keeper, TimeProvider time, ILogger logger)
    {
        (zone, this.home, this.control, this.keeper, this.logger) = (dso.Zone, home, control, keeper, logger);
        logGate = new LogGate(time);
        var settings = new LinkSettings(dso.Broker, ClientIds.OfHome(zone, home))
        {
            Greeting = Messages.Pack(zone, home, new Presence { Online = true, Agent = AgentName }),
            Will = Messages.Pack(zone, home, new Presence { Online = false }),
            Retry = dso.Retry,
        };

        link = new MqttLink(settings, logger);
        control.Stepping += agent => agent.SetLink(link.IsConnected, link.IsIdentityClashing);
        link.Connected += control.RequestReport;
        link.Subscribe<HomeLimits>(zone, home, ReceiveLimitsAsync);
        link.Subscribe<HomePlan>(zone, home, ReceivePlanAsync);
        link.Subscribe<Refusal>(zone, home, ReceiveRefusalAsync);
    }

    public bool IsConnected => link.IsConnected;

    public IReadOnlyList<Service> Services => [link.RunAsync, SendReportsAsync];

    private async Task SendReportsAsync(CancellationToken stop)
    {
        await foreach (var report in control.Reports.ReadAllAsync(stop))
        {
            var packet = Messages.Pack(zone, home, report with { Instance = instance });
            if (await link.PublishAsync(packet, stop) == Delivery.Accepted)
            {
                await control.PostAsync(agent => agent.ConfirmDelivery(report), stop);
            }
        }
    }

    private async Task ReceivePlanAsync(Received<HomePlan> received, CancellationToken token)
    {
        control.Clock.NoteDsoTime(received.IsRetained ? null : received.Message?.Start);
        if (received.Message is { } plan && await control.AskAsync(agent => agent.Receive(plan), token))
        {
            logger.PlanTaken(plan.Version, plan.Intervals[^1].End);
        }

        await AcknowledgeAsync(received.Topic, received.Refusal, token);
    }

    private async Task ReceiveLimitsAsync(Received<HomeLimits> received, CancellationToken token)
    {
        control.Clock.NoteDsoTime(received.IsRetained ? null : received.Message?.IssuedAt);
        if (received.Message is { } limits && await control.AskAsync(agent => agent.Receive(limits), token))
        {
            logger.LimitsTaken(limits.Version, limits.Limits.Count);
        }

        await keeper.SaveIfDueAsync(token);
        await AcknowledgeAsync(received.Topic, received.Refusal, token);
    }

    private async Task AcknowledgeAsync(Topic topic, string? refusal, CancellationToken token)
    {
        if (refusal is not null && logGate.Admits(topic.ToString()))
        {
            logger.MessageRefused(topic, refusal);
        }

        var held = await control.AskAsync(agent => agent.Acknowledgement, token);
        var stored = keeper.StoredLimits;
        var acknowledgement = held with { Limits = stored, Refusal = refusal ?? (held.Limits == stored ? null : NotStored) };
        await link.PublishAsync(Messages.Pack(zone, home, acknowledgement), token);
    }

    private Task ReceiveRefusalAsync(Received<Refusal> received, CancellationToken token)
    {
        if (received.Message is { } refusal && logGate.Admits(refusal.Topic))
        {
            logger.RefusedByDso(LogGate.Printable(refusal.Topic), LogGate.Printable(refusal.Reason));
        }

        return Task.CompletedTask;
    }
}
