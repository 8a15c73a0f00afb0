using System.Runtime.CompilerServices;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>
/// A device whose power can vary, with one state: <c>needed(t) = needed(t-1) + LossKwh - StoredKwh(power * hours) - spill</c>.
/// Its hard bounds can always be met, whatever the grid does.
/// </summary>
internal abstract class Store(Device device, Scenario scenario, Horizon horizon) : DeviceModel(device, scenario, horizon)
{
    private const int MostStagesOnStack = 256;

    public double StartKwh { get; protected init; }

    /// <summary>In the first interval the power is zero, or this or more.</summary>
    public double FirstOnKw { get; protected init; }

    public double ChargeEfficiency { get; protected init; } = 1;

    public double DischargeEfficiency { get; protected init; } = 1;

    public bool IsLossy => ChargeEfficiency * DischargeEfficiency < 1;

    /// <summary>What the objective loses for each kWh given to the grid.</summary>
    public double WearPerKwh { get; protected init; }

    /// <summary>If so, all power above <see cref="Stage.MinKw"/> is curtailment.</summary>
    public bool IsGenerator => Device is Pv;

    public virtual double OutOfBandKwh => 0;

    /// <summary>
    /// Writes the rules of every interval. They are not kept, since for a large zone they would fill the memory.
    /// </summary>
    public abstract void Describe(Span<Stage> stages);

    public Stage[] Stages()
    {
        var stages = new Stage[Horizon.Count];
        Describe(stages);
        return stages;
    }

    /// <summary>What reaches the store of the energy taken from the grid. Both are negative when it gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double StoredKwh(double gridKwh) => gridKwh >= 0 ? gridKwh * ChargeEfficiency : gridKwh / DischargeEfficiency;

    /// <summary>The inverse of <see cref="StoredKwh"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GridKwh(double storedKwh) => storedKwh >= 0 ? storedKwh / ChargeEfficiency : storedKwh * DischargeEfficiency;

    public override Score Evaluate(ReadOnlySpan<double> powerKw)
    {
        var stages = Horizon.Count <= MostStagesOnStack ? stackalloc Stage[Horizon.Count] : new Stage[Horizon.Count];
        Describe(stages);
        return Evaluate(stages, powerKw);
    }

    public Score Evaluate(ReadOnlySpan<Stage> stages, ReadOnlySpan<double> powerKw)
    {
        double shortfall = 0, unfairness = 0, curtailed = 0, objective = 0;
        var needed = StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            var hours = Horizon.Hours[t];
            var taken = powerKw[t] * hours;
            objective += (stage.ValuePerKwh + (taken < 0 ? WearPerKwh : 0)) * taken;
            objective -= DepartureCostPerKwh * Math.Abs(taken - (PreferredKw(t) * hours));
            curtailed += taken - (stage.MinKw * hours);

            needed += stage.LossKwh - StoredKwh(taken);
            if (stage.MaxSpillKwh > 0 && needed > stage.MaxNeededKwh)
            {
                shortfall += needed - stage.MaxNeededKwh;
                unfairness += UnfairnessOf(needed - stage.MaxNeededKwh);
                needed = stage.MaxNeededKwh;
            }

            var missing = needed - stage.TargetKwh;
            if (missing > 0)
            {
                shortfall += stage.ShortfallWeight * missing;
                unfairness += stage.ShortfallWeight * UnfairnessOf(missing);
            }
            else
            {
                objective += stage.ExcessCostPerKwh * missing;
            }
        }

        return new Score(0, shortfall, unfairness, IsGenerator ? curtailed : 0, objective);
    }

    /// <summary>
    /// Keeps the device at <paramref name="onKw"/> or more for the rest of its minimum on time, or until it is full.
    /// </summary>
    protected void KeepOn(Span<Stage> stages, double stayOnHours, double onKw)
    {
        var needed = StartKwh;
        for (var t = 0; t < stages.Length && Horizon.Starts[t] + Horizon.Instant < stayOnHours; t++)
        {
            ref var stage = ref stages[t];
            var fillsKw = Math.Max(0, needed + stage.LossKwh - stage.MinNeededKwh) / Horizon.Hours[t];
            var heldKw = Math.Min(Math.Min(onKw * Horizon.Share(t, 0, stayOnHours), stage.MaxKw), fillsKw);
            stage.MinKw = t == 0 ? FirstOnKw : heldKw;
            needed = Math.Min(stage.MaxNeededKwh, needed + stage.LossKwh - (stage.MinKw * Horizon.Hours[t]));
        }
    }

    /// <summary>Lets the needed energy pass its upper bound as shortfall, wherever an idle device would get that far.</summary>
    protected void AllowSpill(Span<Stage> stages)
    {
        var idle = StartKwh;
        foreach (ref var stage in stages)
        {
            idle += stage.LossKwh;
            if (idle > stage.MaxNeededKwh)
            {
                stage.MaxSpillKwh = idle - stage.MaxNeededKwh;
                idle = stage.MaxNeededKwh;
            }
        }
    }
}
