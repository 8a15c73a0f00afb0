using Der.Home;
using Der.Protocol;
using Der.Simulator.Households;

namespace Der.Simulator.Loop;

/// <summary>Hosts the production agent of one home in virtual time, with its link and its storage.</summary>
internal sealed class VirtualAgent(Household home, VirtualServer server, Wire wire)
{
    private HomeAgent? agent;
    private HomeMemory? stored;
    private DateTimeOffset startedAt;
    private HomePlan? delivered;
    private HomeLimits? deliveredLimits;
    private bool isConnected;

    public Household Home => home;

    /// <summary>Those of the last step, in the order of the home's devices. A dead agent has none.</summary>
    public IReadOnlyList<Decision> Decisions { get; private set; } = [];

    /// <summary>The last plan that reached it.</summary>
    public HomePlan? Plan { get; private set; }

    public async Task StepAsync(DateTimeOffset now, bool hasLink, CancellationToken cancellationToken)
    {
        if (agent is null)
        {
            (agent, startedAt) = (new HomeAgent(home.Settings, home.Hardware, stored), now);
        }

        if (hasLink && server.IsReachable)
        {
            Connect(agent);
            FetchLimits(agent);
            FetchPlan(agent);
        }
        else
        {
            Disconnect();
        }

        agent.SetLink(isConnected);
        var step = await agent.StepAsync(new Moment(now, now - startedAt), cancellationToken);
        Decisions = step.Decisions;
        if (isConnected && step.Report is { } report)
        {
            server.Send(home.Id, report);
            agent.ConfirmDelivery(report);
        }
    }

    /// <summary>The devices fall back, as their own timers make them when the agent's commands stop.</summary>
    public async Task DieAsync(CancellationToken cancellationToken)
    {
        if (agent is not null)
        {
            await agent.ReleaseAsync(cancellationToken);
            Kill();
        }
    }

    public void Kill()
    {
        if (agent is not null)
        {
            (stored, agent, Decisions) = (agent.Memory, null, []);
            Disconnect();
        }
    }

    private void Connect(HomeAgent running)
    {
        if (!isConnected)
        {
            isConnected = true;
            server.Send(home.Id, new Presence { Online = true });
            running.RequestReport();
        }
    }

    private void Disconnect()
    {
        if (isConnected && server.IsReachable)
        {
            server.Send(home.Id, new Presence { Online = false });
        }

        (isConnected, delivered, deliveredLimits) = (false, null, null);
    }

    private void FetchLimits(HomeAgent running)
    {
        if (server.RetainedLimits(home.Id) is not { } limits || ReferenceEquals(limits, deliveredLimits))
        {
            return;
        }

        deliveredLimits = limits;
        wire.Send(home.Id, limits, sent =>
        {
            running.Receive(sent);
            return null;
        });
        server.Send(home.Id, running.Acknowledgement);
    }

    private void FetchPlan(HomeAgent running)
    {
        if (server.RetainedPlan(home.Id) is not { } plan || ReferenceEquals(plan, delivered))
        {
            return;
        }

        delivered = plan;
        wire.Send(home.Id, plan, sent =>
        {
            Plan = running.Receive(sent) ? sent : Plan;
            return null;
        });
        server.Send(home.Id, running.Acknowledgement);
    }
}
