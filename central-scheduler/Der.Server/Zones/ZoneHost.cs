using Der.Hosting.Running;
using Der.Link;
using Der.Operations;
using Der.Protocol;
using Der.Server.Storage;
using Microsoft.Extensions.Logging;

namespace Der.Server.Zones;

/// <param name="IsPlanning">A round is due, or under way.</param>
public sealed record ZoneStatus(IReadOnlyList<HomeStatus> Homes, bool IsPlanning, ZonePlan? LastPlan, int FailedRounds);

/// <summary>One zone with its own link and database. It shares nothing with other zones.</summary>
public sealed class ZoneHost : IDisposable
{
    // An outside broker then holds the homes' reports while the server restarts.
    private static readonly TimeSpan SessionExpiry = TimeSpan.FromHours(1);

    private readonly TaskCompletionSource firstConnection = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ZoneStore store;
    private readonly StoredZone zone;
    private readonly MqttLink link;
    private readonly Outbox outbox;
    private readonly LimitDesk limits;
    private readonly PlanningLoop planning;

    internal ZoneHost(ZoneOptions options, ServerOptions server, Broker broker, string databasePath, ILogger logger)
    {
        var id = options.Settings.Id;
        var settings = new LinkSettings(broker, ClientIds.OfServer(id))
        {
            Retry = RetryPolicy.Prompt,
            SessionExpiry = server.OutsideBroker is null ? TimeSpan.Zero : SessionExpiry,
        };

        link = new MqttLink(settings, logger);
        link.Connected += () => firstConnection.TrySetResult();
        outbox = new Outbox(id, link);
        store = new ZoneStore(databasePath, logger);
        try
        {
            zone = new StoredZone(options, store, server.Time, logger);
            limits = new LimitDesk(zone, store, outbox);
        }
        catch (InvalidDataException damage)
        {
            store.Dispose();
            throw new IOException($"{damage.Message} Restore it from a backup, or move it away to start afresh.", damage);
        }

        planning = new PlanningLoop(zone, outbox, server, logger);
        new Inbox(id, zone, outbox, limits, server.Time, logger).SubscribeTo(link);
    }

    public IReadOnlySet<string> HomeIds => zone.HomeIds;

    /// <summary>Completes once the zone has subscribed for the first time.</summary>
    public Task FirstConnection => firstConnection.Task;

    /// <summary>They stop in reverse, so the store is the last.</summary>
    internal IReadOnlyList<Service> Services => [store.RunAsync, link.RunAsync, outbox.RunAsync, planning.RunAsync];

    public ZoneStatus GetStatus() => zone.Use((core, now) =>
        new ZoneStatus(core.Homes(now), planning.IsSolving || core.IsPlanDue(now), planning.LastPlan, planning.FailedRounds));

    /// <summary>Replaces a home's limits. They are on the disk when this returns, and are sent ahead of any plan.</summary>
    /// <exception cref="ArgumentException">There is no such home, or it would refuse the limits.</exception>
    /// <exception cref="IOException">They could not be stored, so nothing has changed.</exception>
    public HomeLimits SetLimits(string homeId, IReadOnlyList<PowerLimit> homeLimits) => limits.Set(homeId, homeLimits);

    public void Dispose() => store.Dispose();
}
