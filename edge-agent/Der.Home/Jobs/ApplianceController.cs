using Der.Home.Control;
using Der.Home.Limits;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Jobs;

/// <summary>Holds a programme until its time has come, and never interrupts it afterwards.</summary>
internal sealed class ApplianceController(ApplianceSettings settings, JobTracker tracker) : LoadController(settings)
{
    private const double StandbyKw = 0.03;
    private static readonly TimeSpan Margin = TimeSpan.FromMinutes(15);

    private readonly ProgrammeLearner programme = new();
    private bool hasStarted;

    public override JobTimes? Job => tracker.Times;

    public override bool CanBePlanned => Job is not null;

    public override double UnattendedKw => Job is null ? 0 : settings.MaxKw;

    public override InstalledDevice Installed => InstalledAs(DeviceClass.Other, settings.MaxKw);

    // A programme that runs is counted in full as a fixed load.
    public override double UnyieldingKw => 0;

    private TimeSpan RunTime => TimeSpan.FromHours(Math.Min(NeededKwh / settings.MaxKw, 24));

    private double NeededKwh => Reading.Job?.NeededKwh ?? 0;

    public override DeviceReport? Report() => Job is not { } job ? null : new ApplianceReport
    {
        Id = Id,
        Phase = settings.Phase,
        PowerKw = Reportable(PowerKw),
        MaxKw = settings.MaxKw,
        NeededKwh = Reportable(NeededKwh),
        RegisteredAt = job.RegisteredAt,
        LatestStart = job.LatestStart,
        Deadline = job.Deadline,
        Running = hasStarted,
        Profile = programme.Remaining(),
    };

    protected override Demand Want(bool isRationed)
    {
        if (Job is not { } job)
        {
            // Whatever it draws with no job known is not the agent's to interrupt.
            return PowerKw > StandbyKw ? Running() : Demand.None(Reason.Idle);
        }

        if (hasStarted)
        {
            return Running();
        }

        var lastSafeStart = job.LatestStart - Margin;
        var plannedKw = Plan?.PowerKw(Id, job);
        if (plannedKw > 0)
        {
            return Start(Priority.Planned, Reason.Plan) with { Duty = Math.Min(1, plannedKw.Value / settings.MaxKw) };
        }

        if (Moment.Now >= lastSafeStart)
        {
            return Start(Priority.Urgent, Reason.Deadline) with { Outranks = Firmness.Peak };
        }

        if (plannedKw is not null || Plan is { IsFirm: true })
        {
            return Demand.None(plannedKw is null ? Reason.AwaitingPlan : Reason.Plan);
        }

        var ownStart = job.RegisteredAt + ((lastSafeStart - job.RegisteredAt) * tracker.Spread);
        return Moment.Now >= ownStart ? Start(Priority.Planned, Reason.LocalPlan) : Demand.None(Reason.LocalPlan);
    }

    protected override Demand? FlatOut() => Job is null ? null : Start(Priority.Urgent, Reason.Override);

    protected override void Apply(Demand demand, Grant grant)
    {
        var runs = demand.Priority == Priority.Fixed || grant.Kw > 0;
        hasStarted = runs && Job is not null;
        Decide(runs ? settings.MaxKw : 0, grant.HeldBy ?? demand.Reason);
    }

    protected override void Update(TimeSpan elapsed)
    {
        hasStarted |= Reading.Job is not null && PowerKw > StandbyKw;
        if (hasStarted)
        {
            programme.NoteRunning(PowerKw, elapsed);
        }

        if (Reading.Job is not { } request)
        {
            tracker.End();
            programme.NoteEnd();
            return;
        }

        tracker.Track(Moment.Now, request.NeededKwh / settings.MaxKw, request.Deadline);
        if (!hasStarted)
        {
            programme.NoteWaiting(request.NeededKwh);
        }
    }

    private Demand Running() => Demand.AllOrNothing(Priority.Fixed, Math.Max(0, PowerKw), Reason.ProgrammeRunning) with
    {
        UnbrokenFor = RunTime,
        SurgeKw = Job is null ? 0 : Math.Max(0, PowerKw - (Plan?.PowerKw(Id, Job) ?? settings.MaxKw)),
    };

    private Demand Start(Priority priority, Reason reason) =>
        Demand.AllOrNothing(priority, settings.MaxKw, reason) with { UnbrokenFor = RunTime };
}
