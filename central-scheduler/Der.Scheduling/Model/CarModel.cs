using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

internal sealed class CarModel : Store
{
    private readonly Car car;
    private readonly double topKw;

    public CarModel(Car car, Scenario scenario, Horizon horizon)
        : base(car, scenario, horizon)
    {
        this.car = car;
        var earliest = JobTiming.EarliestFor(car);
        var hurried = car.NeededKwh / car.MaxKw > car.DeadlineHours - Math.Max(0, car.AvailableHours);
        topKw = hurried && car.FastKw is > 0 and var fastKw ? fastKw : car.MaxKw;
        StartKwh = Math.Max(0, car.NeededKwh);
        Timing = new JobTiming(car, earliest, topKw > 0 ? StartKwh / topKw : 0);
        FirstOnKw = Math.Min(Math.Min(MaxKw(0), StartKwh / horizon.Hours[0]), car.MinKw);
    }

    public override void Describe(Span<Stage> stages)
    {
        var deadline = Timing!.DeadlineHours;
        var due = Math.Min(Horizon.IntervalEnding(deadline), stages.Length - 1);
        stages.Fill(new Stage { MaxNeededKwh = StartKwh });
        for (var t = 0; t <= due; t++)
        {
            stages[t].MaxKw = MaxKw(t);
            stages[t].ValuePerKwh = ValuePerKwh(t);
        }

        stages[due].TargetKwh = topKw * Math.Max(0, deadline - Math.Max(Horizon.End, Timing.EarliestHours));
        stages[due].ShortfallWeight = 1;
        KeepOn(stages, car.StayOnHours, car.MinKw);
    }

    private double MaxKw(int interval) => topKw * Horizon.Share(interval, Timing!.EarliestHours, Timing.DeadlineHours);
}
