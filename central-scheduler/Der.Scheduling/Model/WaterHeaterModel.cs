using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

internal sealed class WaterHeaterModel : Store
{
    private readonly WaterHeater tank;
    private readonly int due;

    public WaterHeaterModel(WaterHeater tank, Scenario scenario, Horizon horizon)
        : base(tank, scenario, horizon)
    {
        this.tank = tank;
        StartKwh = tank.NeededKwh;
        var earliest = JobTiming.EarliestFor(tank);
        var wantedKwh = Math.Max(0, tank.NeededKwh + tank.HygieneKwh);
        var runHours = tank.MaxKw > 0 ? wantedKwh / tank.MaxKw : 0;
        var finishHours = GainKw > 0 ? (wantedKwh + (tank.LossKw * earliest)) / GainKw : runHours;
        Timing = new JobTiming(tank, earliest, runHours, finishHours);
        due = horizon.IntervalEnding(Timing.DeadlineHours);
        var fillsKw = ((tank.NeededKwh + tank.HygieneKwh) / horizon.Hours[0]) + tank.LossKw;
        FirstOnKw = Math.Clamp(fillsKw, 0, MaxKw(0));
    }

    private double GainKw => Math.Max(0, tank.MaxKw - tank.LossKw);

    public override void Describe(Span<Stage> stages)
    {
        var emptiest = tank.LossKw > 0 ? tank.CapacityKwh : Math.Max(tank.CapacityKwh, StartKwh);
        var fullest = -tank.HygieneKwh;
        var idle = StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            var lossKwh = tank.LossKw * Horizon.Hours[t];
            idle += lossKwh;

            // After a hygiene cycle the tank cools back into its band.
            fullest = t > due && fullest < 0 ? Math.Min(0, fullest + lossKwh) : fullest;
            stages[t] = new Stage
            {
                MaxKw = MaxKw(t),
                ValuePerKwh = ValuePerKwh(t),
                LossKwh = lossKwh,
                MinNeededKwh = idle < fullest ? idle : fullest,
                MaxNeededKwh = emptiest,
            };
        }

        SetDeadline(stages);
        AllowSpill(stages);
        KeepOn(stages, tank.StayOnHours, tank.MaxKw);
    }

    private void SetDeadline(Span<Stage> stages)
    {
        var deadline = Timing!.DeadlineHours;
        var last = Math.Min(due, stages.Length - 1);
        var allowedKwh = due < stages.Length
            ? tank.LossKw * (Horizon.Starts[due] + Horizon.Hours[due] - deadline)
            : GainKw * Math.Max(0, deadline - Math.Max(Horizon.End, Timing.EarliestHours));
        stages[last].TargetKwh = allowedKwh - tank.HygieneKwh;
        stages[last].ShortfallWeight = 1;
    }

    private double MaxKw(int interval)
    {
        var until = interval == due && Timing!.DeadlineHours > Horizon.Instant ? Timing.DeadlineHours : double.PositiveInfinity;
        return tank.MaxKw * Horizon.Share(interval, Timing!.EarliestHours, until);
    }
}
