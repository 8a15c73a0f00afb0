using System.Threading.Channels;
using Der.Link;
using Der.Protocol;

namespace Der.Server.Zones;

/// <summary>
/// Gets each home's newest limits and plan to it, also after the broker has restarted empty. Limits go first.
/// Posting never waits, and a document that is replaced before its turn is never sent.
/// </summary>
internal sealed class Outbox
{
    private const int BatchSize = 64;
    private const int MaxRefusals = 1000;

    private readonly string zone;
    private readonly MqttLink link;
    private readonly Lock gate = new();
    private readonly Documents limits = new();
    private readonly Documents plans = new();
    private readonly Queue<Packet> refusals = [];
    private readonly Channel<bool> wake = System.Threading.Channels.Channel.CreateBounded<bool>(1);

    public Outbox(string zone, MqttLink link)
    {
        (this.zone, this.link) = (zone, link);
        link.Connected += () => Change(() =>
        {
            limits.SendAllAgain();
            plans.SendAllAgain();
        });
    }

    public void Post(string homeId, HomeLimits document) =>
        Change(() => limits.Replace(homeId, document.Version, Messages.Pack(zone, homeId, document)));

    public void Post(string homeId, HomePlan document) =>
        Change(() => plans.Replace(homeId, document.Version, Messages.Pack(zone, homeId, document)));

    public void Post(string homeId, Refusal refusal) => Change(() =>
    {
        if (refusals.Count < MaxRefusals)
        {
            refusals.Enqueue(Messages.Pack(zone, homeId, refusal));
        }
    });

    public void Confirm(string homeId, Acknowledgement acknowledgement) => Change(() =>
    {
        limits.Confirm(homeId, acknowledgement.Limits);
        plans.Confirm(homeId, acknowledgement.Plan);
    });

    /// <summary>
    /// Repeats what a home has not acknowledged. Retaining is not enough: a busy broker can refuse a document, and MQTTnet's
    /// never delivers one that is published while the home is subscribing.
    /// </summary>
    public void Remind(string homeId) => Change(() =>
    {
        limits.Remind(homeId);
        plans.Remind(homeId);
    });

    public async Task RunAsync(CancellationToken stop)
    {
        await foreach (var _ in wake.Reader.ReadAllAsync(stop))
        {
            while (TakeBatch() is [_, ..] batch)
            {
                await Task.WhenAll(batch.Select(packet => link.PublishAsync(packet, stop)));
            }
        }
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
            List<Packet> batch = [.. limits.Take(BatchSize)];
            batch.AddRange(plans.Take(BatchSize - batch.Count));
            while (batch.Count < BatchSize && refusals.TryDequeue(out var refusal))
            {
                batch.Add(refusal);
            }

            return batch;
        }
    }

    /// <summary>The newest document of one kind for each home.</summary>
    private sealed class Documents
    {
        private readonly Dictionary<string, Packet> newest = [];
        private readonly Dictionary<string, DocumentVersion> unconfirmed = [];
        private readonly HashSet<string> unsent = [];

        public void Replace(string homeId, DocumentVersion version, Packet packet)
        {
            (newest[homeId], unconfirmed[homeId]) = (packet, version);
            unsent.Add(homeId);
        }

        public void Confirm(string homeId, DocumentVersion? held)
        {
            if (unconfirmed.GetValueOrDefault(homeId) == held)
            {
                unconfirmed.Remove(homeId);
            }
        }

        public void Remind(string homeId)
        {
            if (unconfirmed.ContainsKey(homeId))
            {
                unsent.Add(homeId);
            }
        }

        public void SendAllAgain() => unsent.UnionWith(newest.Keys);

        public IEnumerable<Packet> Take(int count)
        {
            string[] homeIds = [.. unsent.Take(count)];
            unsent.ExceptWith(homeIds);
            return [.. homeIds.Select(homeId => newest[homeId])];
        }
    }
}
