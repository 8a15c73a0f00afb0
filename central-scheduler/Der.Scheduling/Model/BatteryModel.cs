using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>
/// A battery that starts outside its band can move no further out. Its target is then the fastest way back: lagging behind
/// that is shortfall below the reserve, and a cost to the objective above the top.
/// </summary>
internal sealed class BatteryModel : Store
{
    /// <summary>For each kWh and hour above the band, on top of what discharging costs.</summary>
    private const double OverfullCost = 10;

    private readonly Battery battery;
    private readonly double fullestKwh;
    private readonly double emptiestKwh;

    public BatteryModel(Battery battery, Scenario scenario, Horizon horizon)
        : base(battery, scenario, horizon)
    {
        this.battery = battery;
        StartKwh = battery.NeededKwh;
        ChargeEfficiency = battery.ChargeEfficiency;
        DischargeEfficiency = battery.DischargeEfficiency;
        WearPerKwh = scenario.WearPerKwh;
        fullestKwh = battery.HeadroomKwh;
        emptiestKwh = Math.Max(fullestKwh, battery.CapacityKwh - battery.ReserveKwh);
    }

    public override double OutOfBandKwh => Math.Max(0, Math.Max(fullestKwh - StartKwh, StartKwh - emptiestKwh));

    public override void Describe(Span<Stage> stages)
    {
        var band = new Stage { MinNeededKwh = Math.Min(fullestKwh, StartKwh), MaxNeededKwh = Math.Max(emptiestKwh, StartKwh) };
        var charged = StartKwh;
        var drained = StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref var stage = ref stages[t];
            var hours = Horizon.Hours[t];
            var open = Horizon.Share(t, battery.StayOffHours, double.PositiveInfinity);
            stage = band;
            stage.MinKw = -battery.DischargeKw * open;
            stage.MaxKw = battery.MaxKw * open;
            stage.ValuePerKwh = ValuePerKwh(t);
            charged -= StoredKwh(stage.MaxKw * hours);
            if (StartKwh > emptiestKwh)
            {
                stage.TargetKwh = Math.Max(emptiestKwh, charged);
                stage.ShortfallWeight = hours;
            }
            else if (StartKwh < fullestKwh)
            {
                drained -= StoredKwh(stage.MinKw * hours);
                stage.TargetKwh = Math.Min(fullestKwh, drained);
                stage.ExcessCostPerKwh = (OverfullCost + WearPerKwh + DepartureCostPerKwh) * hours;
            }
        }

        SetEnd(ref stages[^1], charged);
    }

    /// <summary>
    /// An end that needs charging is a target and not a bound, so that it cannot force a breach of the grid's limits.
    /// </summary>
    private void SetEnd(ref Stage last, double fullestReachableKwh)
    {
        var endKwh = Math.Clamp(battery.EndNeededKwh ?? StartKwh, fullestKwh, emptiestKwh);
        last.MaxNeededKwh = Math.Max(endKwh, StartKwh);
        if (endKwh < StartKwh)
        {
            last.TargetKwh = Math.Max(endKwh, fullestReachableKwh);
            last.ShortfallWeight = 1;
        }
    }
}
