using Der.Grid.Model;
using Der.Operations;
using Der.Operations.Activations;
using Der.Operations.Subscriptions;
using Der.Protocol;

namespace Der.Simulator.Loop;

/// <summary>
/// Hosts the production zone in virtual time, with what a real server adds: retained documents and a stored history.
/// </summary>
/// <param name="keepsHistory">Only a run in which the server stops, or reports on an activation, needs one.</param>
internal sealed class VirtualServer(ZoneSettings settings, Feeder feeder, Wire wire, bool keepsHistory)
{
    private const string Head = "head";

    private readonly Dictionary<string, HomePlan> retainedPlans = [];
    private readonly Dictionary<string, HomeLimits> retainedLimits = [];
    private readonly Dictionary<(string Home, DateTimeOffset Start), Reading> readings = [];
    private readonly List<Action<Zone>> history = [];
    private Zone? zone;
    private long epoch;

    public bool IsUp => zone is not null;

    /// <summary>Without it the server goes on planning, and publishes its newest documents once the broker is back.</summary>
    public bool HasBroker { get; set; } = true;

    public bool IsReachable => IsUp && HasBroker;

    public ZonePlan? LastPlan { get; private set; }

    public int PlanCount { get; private set; }

    /// <summary>How many plans broke a limit even in the zone's own power flow.</summary>
    public int BreachingPlanCount { get; private set; }

    public TimeSpan PlanningTime { get; private set; }

    private Zone Zone => zone ?? throw new InvalidOperationException("The server is down.");

    public void SetRunning(bool runs)
    {
        if (!runs)
        {
            zone = null;
            retainedPlans.Clear();
            retainedLimits.Clear();
        }
        else if (zone is null)
        {
            zone = new Zone(settings, feeder, ++epoch);
            history.ForEach(recall => recall(zone));
        }
    }

    public HomePlan? RetainedPlan(string homeId) => retainedPlans.GetValueOrDefault(homeId);

    public HomeLimits? RetainedLimits(string homeId) => retainedLimits.GetValueOrDefault(homeId);

    public void PublishLimits(DateTimeOffset now)
    {
        foreach (var (homeId, limits) in zone?.TakeNewLimits(now) ?? new Dictionary<string, HomeLimits>())
        {
            retainedLimits[homeId] = limits;
        }
    }

    public void Change(ContractChanges changes, DateTimeOffset now)
    {
        foreach (var terms in Zone.Draft(changes, now))
        {
            Zone.Adopt(terms);
            Store(restarted => restarted.Adopt(terms));
        }
    }

    public (Activation Activation, Preview Preview) Announce(
        ActivationRequest request, DateTimeOffset now, CancellationToken token)
    {
        var activation = Zone.Activations.Announce(request, now);
        var preview = Zone.BeginPreview(activation, now).Solve(timeLimit: null, token);
        Zone.Adopt(activation);
        Store(restarted => restarted.Adopt(activation));
        return (activation, preview);
    }

    /// <summary>A server that is down is started for it.</summary>
    public ActivationReport Report(Activation activation, DateTimeOffset now)
    {
        SetRunning(true);
        return Zone.BeginReport(activation, now).Measure((homeId, from, to) =>
        [
            .. Enumerable.Range(0, (int)((to - from) / Reading.Period))
                .Select(index => readings.GetValueOrDefault((homeId, from + (index * Reading.Period))))
                .OfType<Reading>(),
        ]);
    }

    public void Send(string homeId, Presence presence) => wire.Send(homeId, presence, sent => Zone.Receive(homeId, sent));

    public void Send(string homeId, Acknowledgement acknowledgement) =>
        wire.Send(homeId, acknowledgement, sent => Zone.Receive(homeId, sent));

    public void Send(string homeId, HomeReport report)
    {
        wire.Send(homeId, report, sent => Zone.Receive(homeId, sent, report.At));
        foreach (var reading in report.Readings.Where(_ => keepsHistory))
        {
            readings[(homeId, reading.Start)] = reading;
            Store(restarted => restarted.Recall(homeId, reading));
        }
    }

    public void Send(FeederMeasurement measurement, DateTimeOffset now)
    {
        wire.Send(Head, measurement, sent => Zone.Receive(Head, sent, now));
        Store(restarted => restarted.Recall(Head, measurement));
    }

    public void Send(WeatherForecast forecast)
    {
        wire.Send("weather", forecast, sent => Zone.Receive(sent, forecast.IssuedAt));
        Store(restarted => restarted.Recall(forecast));
    }

    public void PlanIfDue(DateTimeOffset now, CancellationToken cancellationToken)
    {
        if (zone is null || !zone.IsPlanDue(now))
        {
            return;
        }

        // With a time limit the plan would depend on the machine.
        var started = TimeProvider.System.GetTimestamp();
        LastPlan = zone.BeginPlan(now).Solve(timeLimit: null, cancellationToken);
        zone.Complete(LastPlan);
        PlanningTime += TimeProvider.System.GetElapsedTime(started);
        PlanCount++;
        BreachingPlanCount += LastPlan.Breaches.Count > 0 ? 1 : 0;
        foreach (var (homeId, plan) in LastPlan.HomePlans)
        {
            retainedPlans[homeId] = plan;
        }
    }

    private void Store(Action<Zone> recall)
    {
        if (keepsHistory)
        {
            history.Add(recall);
        }
    }
}
