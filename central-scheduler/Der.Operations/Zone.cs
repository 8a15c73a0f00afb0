using Der.Grid.Flow;
using Der.Grid.Model;
using Der.Operations.Forecasting;
using Der.Operations.Planning;
using Der.Operations.Register;
using Der.Protocol;

namespace Der.Operations;

/// <summary>
/// One zone's cycle without its clock, link or disk: messages go in, and plans come out. It is not thread-safe.
/// Each <c>Receive</c> returns null, or its reason for refusing the message.
/// </summary>
public sealed class Zone
{
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromMinutes(5);

    private readonly ZoneSettings settings;
    private readonly int connectionCount;
    private readonly long epoch;
    private readonly Almanac almanac;
    private readonly DeviceRegister register;
    private readonly ZonePlanner planner;
    private readonly PlanningClock clock = new();
    private long sequence;

    /// <param name="epoch">Must be higher than in any earlier run of the zone.</param>
    public Zone(ZoneSettings settings, Feeder feeder, long epoch)
    {
        if (settings.FindFaults(feeder) is [_, ..] faults)
        {
            throw new ArgumentException(string.Join("; ", faults), nameof(settings));
        }

        (this.settings, this.epoch, connectionCount) = (settings, epoch, feeder.Connections.Count);
        almanac = new Almanac(settings.TimeZone);
        register = new DeviceRegister(settings, feeder, almanac);
        planner = new ZonePlanner(settings, feeder);
    }

    public bool Knows(string homeId) => register.Homes.ContainsKey(homeId);

    public IReadOnlyList<HomeStatus> Homes(DateTimeOffset now) =>
    [
        .. register.Homes.Values.Select(home =>
            new HomeStatus(home.Id, home.IsReachable(now), home.Report, home.Acknowledgement, home.Plan, home.Limits)),
    ];

    public string? Receive(string homeId, HomeReport report, DateTimeOffset now) =>
        RefuseFuture(report.At, now) ?? WithHome(homeId, home => Register(home, report, now));

    public string? Receive(string homeId, Acknowledgement acknowledgement) =>
        WithHome(homeId, home => home.Acknowledgement = acknowledgement);

    public string? Receive(string homeId, Presence presence) => WithHome(homeId, home => home.Note(presence));

    public string? Receive(string pointId, FeederMeasurement measurement, DateTimeOffset now)
    {
        if (!register.Areas.TryGetValue(pointId, out var area))
        {
            return $"zone '{settings.Id}' has no measuring point '{pointId}'.";
        }

        var refusal = RefuseFuture(measurement.At, now);
        if (refusal is null)
        {
            area.Add(measurement);
            clock.Start(now);
        }

        return refusal;
    }

    public string? Receive(WeatherForecast forecast, DateTimeOffset now)
    {
        var refusal = RefuseFuture(forecast.IssuedAt, now);
        if (refusal is null)
        {
            almanac.Add(forecast);
        }

        return refusal;
    }

    /// <summary>Learns from stored history, oldest first. A home that has left the zone is passed over.</summary>
    public void Recall(string homeId, Reading reading) => WithHome(homeId, home => home.Learn(reading, almanac));

    public void Recall(string pointId, FeederMeasurement measurement) =>
        register.Areas.GetValueOrDefault(pointId)?.Add(measurement);

    /// <summary>Recall forecasts before the readings, which are learned together with their weather.</summary>
    public void Recall(WeatherForecast forecast) => almanac.Add(forecast);

    /// <summary>Replaces a home's limits. Publish the result at once: a limit never waits for a plan.</summary>
    public HomeLimits SetLimits(string homeId, IReadOnlyList<PowerLimit> limits)
    {
        var home = register.Homes[homeId];
        if (!limits.SequenceEqual(home.Limits?.Limits ?? []))
        {
            clock.NoteUrgentChange();
        }

        home.Limits = new HomeLimits { Version = NextVersion(), Limits = limits };
        return home.Limits;
    }

    public bool IsPlanDue(DateTimeOffset now) => clock.IsDue(now);

    /// <summary>Takes the snapshot for a plan. Only one round may be solved at a time.</summary>
    public PlanningRound BeginPlan(DateTimeOffset now)
    {
        var start = DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds());
        var limitEdges = register.Homes.Values
            .SelectMany(home => home.Limits?.Limits ?? [])
            .SelectMany(limit => new[] { limit.Start, limit.End ?? limit.Start });
        var timeline = new Timeline(start, settings.Horizon, limitEdges, almanac, Timeline.LiveTiers);
        clock.NoteRound(timeline);

        var baseLoad = new ConnectionPowers(timeline.Count, connectionCount) { Times = timeline.MiddlesSinceNewYear() };
        var homes = ZoneForecast.Fill(baseLoad, register, timeline);
        return new PlanningRound(planner, new ZoneSnapshot(NextVersion(), timeline, baseLoad, homes));
    }

    /// <summary>Records a plan as the one in force.</summary>
    public void Complete(ZonePlan plan)
    {
        foreach (var (homeId, homePlan) in plan.HomePlans)
        {
            register.Homes[homeId].Adopt(homePlan, plan.Outlooks[homeId]);
        }
    }

    private void Register(HomeRecord home, HomeReport report, DateTimeOffset now)
    {
        var wasReachable = home.IsReachable(now);
        var hasNews = home.Note(report);
        foreach (var reading in report.Readings.OrderBy(reading => reading.Start))
        {
            home.Learn(reading, almanac);
        }

        if (home.IsReachable(now) && (hasNews || !wasReachable))
        {
            clock.NoteChange(now);
        }
    }

    private DocumentVersion NextVersion() => new() { Epoch = epoch, Sequence = ++sequence };

    // A message from the future would outrank every true one until its time came.
    private static string? RefuseFuture(DateTimeOffset at, DateTimeOffset now) => at > now + ClockTolerance
        ? $"its time, {at:u}, lies ahead of the server's, {now:u}. Set the sender's clock."
        : null;

    private string? WithHome(string homeId, Action<HomeRecord> action)
    {
        if (!register.Homes.TryGetValue(homeId, out var home))
        {
            return $"zone '{settings.Id}' has no home '{homeId}'.";
        }

        action(home);
        return null;
    }
}
