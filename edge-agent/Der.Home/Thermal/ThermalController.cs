using Der.Home.Control;
using Der.Home.Plans;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Thermal;

/// <summary>
/// Switches a heater or cooler by the plan while it is inside its band. With no plan its own thermostat runs it.
/// </summary>
internal abstract class ThermalController(ThermalSettings settings, bool cools, TimeSpan lossMemory, ThermalModel? remembered)
    : LoadController(settings)
{
    private readonly ThermalLearner learner = new(settings.HighC - settings.LowC, lossMemory, remembered);
    private readonly RunningMean meanKw = new(TimeSpan.FromHours(3));
    private readonly IntervalQuota quota = new();
    private bool isRecovering;
    private DocumentVersion? recoveringUnder;

    public override ThermalModel? Model => learner.Model;

    public override bool CanBePlanned => State is not null;

    public override double UnplannedKw => CanBePlanned ? 0 : Math.Max(0, meanKw.Value);

    protected Dwell Dwell { get; } = new(settings);

    /// <summary>Whether leaving the band is felt at once, as it is in a room but not in a tank.</summary>
    protected virtual bool IsLivedIn => false;

    /// <summary>Null while the device is being learned, or its thermometer is silent.</summary>
    protected ThermalState? State { get; private set; }

    public override Demand Want()
    {
        if (!Dwell.IsOn && Dwell.Holds(Moment) && Decision.Setpoint is not null)
        {
            return Demand.None(Reason.MinOffTime);
        }

        if (State is not { } state)
        {
            return OwnControl(Priority.Committed, Model is null ? Reason.Learning : Reason.SensorSilent);
        }

        if (IsAtFloor(state))
        {
            return Run(Priority.Essential, Reason.MinimumTemperature);
        }

        if (Plan?.PowerKw(Id) is { } plannedKw)
        {
            return FollowPlan(state, Plan, plannedKw);
        }

        var isDue = IsDue(state, isPlanned: false) && state.NeededKwh > 0;
        return isDue ? Run(Priority.Urgent, Reason.Deadline) : OwnControl(Priority.Committed, Reason.OwnControl);
    }

    public override void Apply(Demand demand, Grant grant)
    {
        var isOwnControl = demand.Reason is Reason.OwnControl or Reason.Learning or Reason.SensorSilent;
        if (isOwnControl && grant.HeldBy is null)
        {
            Decide(null, demand.Reason);
            return;
        }

        Dwell.Note(grant.Kw > 0, Moment);
        Decide(grant.Kw, grant.HeldBy ?? demand.Reason);
    }

    protected override void Update(TimeSpan elapsed)
    {
        learner.Observe(cools ? -Reading.TemperatureC : Reading.TemperatureC, Reading.PowerKw, elapsed);
        meanKw.Add(PowerKw, elapsed);
        quota.Update(Plan, PowerKw, elapsed);
        if (Decision.Setpoint is null)
        {
            Dwell.Note(learner.IsOnAt(PowerKw), Moment);
        }

        State = Model is { } model && Reading.TemperatureC is { } temperature
            ? new ThermalState(model, cools ? temperature - settings.LowC : settings.HighC - temperature, settings)
            : null;
    }

    protected virtual bool IsAtFloor(ThermalState state) => false;

    /// <summary>Whether it must run now to be full by a deadline.</summary>
    protected virtual bool IsDue(ThermalState state, bool isPlanned) => false;

    private Demand FollowPlan(ThermalState state, PlanPosition plan, double plannedKw)
    {
        UpdateRecovery(state, plan);
        if (state.NeededKwh <= 0)
        {
            return Demand.None(Reason.Idle);
        }

        if (!Dwell.IsOn && Dwell.Holds(Moment))
        {
            return Demand.None(Reason.MinOffTime);
        }

        var isPlanned = quota.IsOpen(plan, plannedKw) && (Dwell.IsOn || state.NeededKwh >= state.ShortestRunKwh);
        var duty = isPlanned ? Math.Min(1, plannedKw / state.Model.MaxKw) : 1;
        if (Dwell.IsOn && Dwell.Holds(Moment))
        {
            return Run(Priority.Committed, isPlanned ? Reason.Plan : Reason.MinOnTime) with { Duty = duty };
        }

        if (isRecovering)
        {
            // Only a plan that knowingly holds a room back may leave it cold. A forecast error may not.
            var isHeldBack = !isPlanned && plan.ForeseesShortfall(Id);
            return Run(IsLivedIn && !isHeldBack ? Priority.Committed : Priority.Urgent, Reason.Comfort) with { Duty = duty };
        }

        if (IsDue(state, isPlanned: true))
        {
            return Run(Priority.Urgent, Reason.Deadline) with { Duty = duty };
        }

        if (isPlanned)
        {
            return Run(Priority.Planned, Reason.Plan) with { Duty = duty };
        }

        // Going on to the end of the band saves a stop and a start.
        return Dwell.IsOn && plan.IsFirm ? Run(Priority.Spare, Reason.FinishingRun) : Demand.None(Reason.Plan);
    }

    // Once out of its band it heats to the middle, unless a newer plan, made knowing this, takes over.
    private void UpdateRecovery(ThermalState state, PlanPosition plan)
    {
        if (state.NeededKwh >= state.CapacityKwh)
        {
            (isRecovering, recoveringUnder) = (true, plan.Plan.Version);
        }
        else if (state.NeededKwh <= state.CapacityKwh / 2 || plan.Plan.Version != recoveringUnder)
        {
            isRecovering = false;
        }
    }

    private Demand Run(Priority priority, Reason reason) =>
        Demand.AllOrNothing(priority, learner.RatedKw, reason) with { IsRunning = Dwell.IsOn };

    // Room is reserved while it runs, and before a blocked device is released, since it may then start at once.
    private Demand OwnControl(Priority priority, Reason reason) =>
        Dwell.IsOn || Decision.Setpoint is not null ? Run(priority, reason) : Demand.None(reason);
}
