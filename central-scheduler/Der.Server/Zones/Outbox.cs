using System.Threading.Channels;
using Der.Link;
using Der.Protocol;

namespace Der.Server.Zones;

/// <summary>
/// Keeps the broker holding each home's newest limits and plan, also after it has restarted empty. Limits go first.
/// Posting never waits, and a document that is replaced before its turn is never sent.
/// </summary>
internal sealed class Outbox
{
    private const int BatchSize = 64;
    private const int MaxRefusals = 1000;

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(30);

    private readonly string zone;
    private readonly MqttLink link;
    private readonly Lock gate = new();
    private readonly Dictionary<string, Packet> limits = [];
    private readonly Dictionary<string, Packet> plans = [];
    private readonly HashSet<string> unsentLimits = [];
    private readonly HashSet<string> unsentPlans = [];
    private readonly Queue<Packet> refusals = [];
    private readonly Channel<bool> wake = System.Threading.Channels.Channel.CreateBounded<bool>(1);
    private volatile bool hasLostDocument;

    public Outbox(string zone, MqttLink link)
    {
        (this.zone, this.link) = (zone, link);
        link.Connected += SendAllAgain;
    }

    public void Post(string homeId, HomeLimits document) =>
        Replace(limits, unsentLimits, homeId, Messages.Pack(zone, homeId, document));

    public void Post(string homeId, HomePlan document) =>
        Replace(plans, unsentPlans, homeId, Messages.Pack(zone, homeId, document));

    public void Post(string homeId, Refusal refusal) => Change(() =>
    {
        if (refusals.Count < MaxRefusals)
        {
            refusals.Enqueue(Messages.Pack(zone, homeId, refusal));
        }
    });

    public async Task RunAsync(CancellationToken stop)
    {
        // A broker that is overloaded can refuse a document and keep the connection.
        await using var retry = new Timer(_ => RetryIfNeeded(), state: null, RetryPeriod, RetryPeriod);
        await foreach (var _ in wake.Reader.ReadAllAsync(stop))
        {
            while (TakeBatch() is [_, ..] batch)
            {
                await Task.WhenAll(batch.Select(packet => SendAsync(packet, stop)));
            }
        }
    }

    private async Task SendAsync(Packet packet, CancellationToken stop)
    {
        if (await link.PublishAsync(packet, stop) == Delivery.Failed && packet.IsRetained)
        {
            hasLostDocument = true;
        }
    }

    private void RetryIfNeeded()
    {
        if (hasLostDocument && link.IsConnected)
        {
            SendAllAgain();
        }
    }

    private void SendAllAgain() => Change(() =>
    {
        hasLostDocument = false;
        unsentLimits.UnionWith(limits.Keys);
        unsentPlans.UnionWith(plans.Keys);
    });

    private void Replace(Dictionary<string, Packet> documents, HashSet<string> unsent, string homeId, Packet packet)
    {
        Change(() =>
        {
            documents[homeId] = packet;
            unsent.Add(homeId);
        });
    }

    private void Change(Action change)
    {
        lock (gate)
        {
            change();
        }

        wake.Writer.TryWrite(true);
    }

    private List<Packet> TakeBatch()
    {
        lock (gate)
        {
            var (documents, unsent) = unsentLimits.Count > 0 ? (limits, unsentLimits) : (plans, unsentPlans);
            string[] homeIds = [.. unsent.Take(BatchSize)];
            unsent.ExceptWith(homeIds);

            List<Packet> batch = [.. homeIds.Select(homeId => documents[homeId])];
            while (batch.Count < BatchSize && refusals.TryDequeue(out var refusal))
            {
                batch.Add(refusal);
            }

            return batch;
        }
    }
}
