using Der.Protocol;
using Der.Server.Storage;

namespace Der.Server.Zones;

/// <summary>Stores each home's limits, then publishes them. A restart publishes them again under its epoch.</summary>
internal sealed class LimitDesk
{
    private readonly StoredZone zone;
    private readonly ZoneStore store;
    private readonly Outbox outbox;
    private readonly Lock storing = new();
    private readonly Dictionary<string, HomeLimits> published = [];

    public LimitDesk(StoredZone zone, ZoneStore store, Outbox outbox)
    {
        (this.zone, this.store, this.outbox) = (zone, store, outbox);
        foreach (var (homeId, stored) in store.RecallLatest<HomeLimits>().Where(entry => zone.HomeIds.Contains(entry.HomeId)))
        {
            Publish(homeId, stored.Limits);
        }
    }

    public HomeLimits Set(string homeId, IReadOnlyList<PowerLimit> limits)
    {
        var draft = new HomeLimits { Version = new DocumentVersion { Epoch = zone.Epoch, Sequence = 0 }, Limits = limits };
        if (!zone.HomeIds.Contains(homeId))
        {
            throw new ArgumentException($"The zone has no home '{homeId}'.", nameof(homeId));
        }

        if (!MessageCodec.TryDecode<HomeLimits>(MessageCodec.Encode(draft), out _, out var refusal))
        {
            throw new ArgumentException($"A home would refuse these limits: {refusal}", nameof(limits));
        }

        lock (storing)
        {
            store.WriteLimits(homeId, draft);
            return Publish(homeId, limits);
        }
    }

    /// <summary>A home may hold limits that a restored database has never heard of, and that nobody could then lift.</summary>
    public void LiftUnknown(string homeId) => zone.Use((_, _) => published.GetValueOrDefault(homeId) ?? Publish(homeId, []));

    // Versions are given and posted under the zone's lock, so that they reach the outbox in order.
    private HomeLimits Publish(string homeId, IReadOnlyList<PowerLimit> limits) => zone.Use((core, _) =>
    {
        var document = published[homeId] = core.SetLimits(homeId, limits);
        outbox.Post(homeId, document);
        return document;
    });
}
