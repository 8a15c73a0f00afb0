using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>
/// Without a floor, heat owed beyond the band is shortfall once and is then forgotten. With a floor it stays owed, and each
/// hour for which a kWh is owed counts as a kWh of shortfall, so the room is brought back as soon as the limits allow.
/// </summary>
internal sealed class ThermostatModel : Store
{
    private readonly Thermostat room;

    public ThermostatModel(Thermostat room, Scenario scenario, Horizon horizon)
        : base(room, scenario, horizon)
    {
        this.room = room;
        StartKwh = room.NeededKwh;
        FirstOnKw = Math.Clamp((room.NeededKwh / horizon.Hours[0]) + room.LossKw[0], 0, MaxKw(0));
    }

    public override double OutOfBandKwh => Math.Max(0, Math.Max(-StartKwh, StartKwh - room.CapacityKwh));

    public override void Describe(Span<Stage> stages)
    {
        var losesHeat = !room.LossKw.IsConstant || room.LossKw[0] != 0;
        var emptiest = losesHeat ? room.CapacityKwh : Math.Max(room.CapacityKwh, StartKwh);
        var warmest = StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            var lossKwh = room.LossKw[t] * Horizon.Hours[t];

            // A room that starts too warm, or that the sun warms, is above its band through no fault of the plan.
            warmest = (t > 0 && warmest > 0 ? 0 : warmest) + lossKwh;
            stages[t] = new Stage
            {
                MaxKw = MaxKw(t),
                ValuePerKwh = ValuePerKwh(t),
                LossKwh = lossKwh,
                MinNeededKwh = warmest < 0 ? warmest : 0,
                MaxNeededKwh = emptiest,
            };
        }

        if (room.FloorKwh is { } floorKwh)
        {
            HoldFloor(stages, floorKwh);
        }
        else
        {
            AllowSpill(stages);
        }

        KeepOn(stages, room.StayOnHours, room.MaxKw);
    }

    /// <summary>Where even full power cannot hold the floor, the bound is what full power gives.</summary>
    private void HoldFloor(Span<Stage> stages, double floorKwh)
    {
        var flatOut = StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref var stage = ref stages[t];
            flatOut = Math.Max(stage.MinNeededKwh, flatOut + stage.LossKwh - (stage.MaxKw * Horizon.Hours[t]));
            stage.MaxNeededKwh = Math.Max(floorKwh, flatOut);
            stage.TargetKwh = room.CapacityKwh;
            stage.ShortfallWeight = Horizon.Hours[t];
        }

        for (var t = stages.Length - 1; t > 0; t--)
        {
            var recoverable = stages[t].MaxNeededKwh - stages[t].LossKwh + (stages[t].MaxKw * Horizon.Hours[t]);
            stages[t - 1].MaxNeededKwh = Math.Max(stages[t - 1].MinNeededKwh, Math.Min(stages[t - 1].MaxNeededKwh, recoverable));
        }

        if (StartKwh + stages[0].LossKwh > stages[0].MaxNeededKwh + 1e-9)
        {
            stages[0].MinKw = FirstOnKw;
        }
    }

    private double MaxKw(int interval) => room.MaxKw * Horizon.Share(interval, room.StayOffHours, double.PositiveInfinity);
}
