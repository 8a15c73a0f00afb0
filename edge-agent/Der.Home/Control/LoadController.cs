using Der.Home.Limits;
using Der.Home.Settings;

namespace Der.Home.Control;

/// <summary>A device that asks for power, and is granted what the home's limits allow.</summary>
internal abstract class LoadController(DeviceSettings settings) : DeviceController(settings)
{
    private const double NoticeableRiseKw = 0.25;
    private static readonly TimeSpan RampTime = TimeSpan.FromSeconds(30);

    private TimeSpan rampsUntil;

    /// <summary>What the household has asked of it, if anything.</summary>
    public OverrideMode? Override { get; set; }

    public double GrantedKw { get; private set; }

    /// <summary>What it is about to draw: its grant while it is ramping up, and afterwards no more than it has taken.</summary>
    public double ExpectedKw => Moment.Uptime < rampsUntil ? GrantedKw : Math.Min(GrantedKw, PowerKw);

    /// <summary>What it wanted when a limit held it back, and which limit that was.</summary>
    public (double WantedKw, Reason Cause)? HeldBack { get; private set; }

    public override double UnyieldingKw => Reading.IgnoredKw;

    /// <summary>Within its minimum on time.</summary>
    protected virtual bool IsHeldOn => false;

    /// <summary>Whether a pause is safe.</summary>
    protected virtual bool CanPause => true;

    /// <param name="isRationed">Starts must be asked for, even those that a device's own thermostat is about to make.</param>
    public Demand Ask(bool isRationed)
    {
        var own = Want(isRationed);
        var demand = Override switch
        {
            _ when own.Priority <= Priority.Essential || own.Reason == Reason.MinOffTime => own,
            OverrideMode.Run when FlatOut() is { } run => run with { Outranks = Firmness.Subscription },
            OverrideMode.Pause when IsHeldOn => own with { MaxKw = own.MinKw },
            OverrideMode.Pause when CanPause => Demand.None(Reason.Override),
            _ => own,
        };

        var outranks = demand.Priority == Priority.Essential ? Firmness.Precaution : demand.Outranks;
        return demand with { IsHeldOn = IsHeldOn, Outranks = outranks };
    }

    /// <summary>What is left of a demand while there are limits to keep and no meter to keep them by.</summary>
    public virtual Demand WhileBlind(Demand demand) => demand;

    public void Carry(Demand demand, Grant grant)
    {
        Apply(demand, grant);
        var kw = Math.Min(grant.Kw, Decision.Setpoint?.Kilowatts ?? grant.Kw);
        rampsUntil = kw > GrantedKw + NoticeableRiseKw ? Moment.Uptime + RampTime : rampsUntil;
        GrantedKw = kw;

        // A load that was shed goes on doing without while its minimum off time runs.
        HeldBack = grant.HeldBy is { } cause ? (demand.MaxKw, cause) : demand.Reason == Reason.MinOffTime ? HeldBack : null;
    }

    protected abstract Demand Want(bool isRationed);

    /// <summary>Its demand when the household wants it to run now. Null if it has nothing to do.</summary>
    protected abstract Demand? FlatOut();

    protected abstract void Apply(Demand demand, Grant grant);
}
