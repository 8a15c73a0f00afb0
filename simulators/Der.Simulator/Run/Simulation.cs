using Der.Grid.Model;
using Der.Simulator.Activations;
using Der.Simulator.Households;
using Der.Simulator.Judging;
using Der.Simulator.Loop;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Run;

/// <summary>
/// Lives through the same days twice, side by side: with every device left to itself, and with Der. It runs once.
/// </summary>
internal sealed class Simulation
{
    // Agents learn their heaters and the zone its loads during a day that is not measured.
    private const int WarmUpDays = 1;
    private const int MinutesPerDay = 1440;
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly Feeder feeder;
    private readonly Scenario scenario;
    private readonly int seed;
    private readonly Neighbourhood uncontrolled;
    private readonly Neighbourhood scheduled;
    private readonly GridMonitor uncontrollableGrid;
    private readonly GridMonitor uncontrolledGrid;
    private readonly GridMonitor scheduledGrid;
    private ActivationTrial? trial;

    public Simulation(Feeder feeder, Scenario scenario, int seed)
    {
        (this.feeder, this.scenario, this.seed) = (feeder, scenario, seed);
        var firstNoon = Climate.Of(scenario.Season).FirstNoon;
        uncontrolled = new Neighbourhood(feeder, scenario, seed, firstNoon.AddDays(-WarmUpDays));
        scheduled = new Neighbourhood(feeder, scenario, seed, firstNoon.AddDays(-WarmUpDays));
        uncontrollableGrid = new GridMonitor(feeder, uncontrolled.WriteBaseLoad);
        uncontrolledGrid = new GridMonitor(feeder, uncontrolled.WriteLoad);
        scheduledGrid = new GridMonitor(feeder, scheduled.WriteLoad);
        Loop = new ControlLoop(feeder, scenario, scheduled, new Dice(seed)["faults"], firstNoon);
    }

    public ControlLoop Loop { get; }

    /// <summary>Is told the start of each minute once that minute has passed, and the share of the run that is done.</summary>
    public event Action<DateTimeOffset, double>? MinutePassed;

    public async Task<Comparison> RunAsync(int days, CancellationToken cancellationToken)
    {
        var totalMinutes = (WarmUpDays + days) * MinutesPerDay;
        var minute = 0;
        if (scenario.Activation.Period is { } period)
        {
            var times = period.In(scheduled.Now.AddDays(WarmUpDays), days);
            trial = new ActivationTrial(
                period, [.. times], scenario.Activation, (uncontrolled, scheduled), Loop.Server, NewJudge());
        }

        while (minute < WarmUpDays * MinutesPerDay)
        {
            await PassMinuteAsync((double)++minute / totalMinutes, cancellationToken);
        }

        var judge = NewJudge();
        var (without, with) = (new Scorecard(uncontrolled, NewJudge()), new Scorecard(scheduled, NewJudge()));
        var backdrops = new List<Backdrop>();
        while (minute < totalMinutes)
        {
            await PassMinuteAsync((double)++minute / totalMinutes, cancellationToken);
            without.RecordMinute();
            with.RecordMinute();
            if ((uncontrollableGrid.Window, uncontrolledGrid.Window, scheduledGrid.Window) is ({ } alone, { } free, { } planned))
            {
                without.CloseWindow(free, alone);
                with.CloseWindow(planned, alone);
                var start = scheduled.Now.AddMinutes(-GridWindow.Minutes);
                var outdoors = scheduled.Weather.At(start.AddMinutes(GridWindow.Minutes / 2));
                backdrops.Add(new Backdrop(start, outdoors, judge.Describe(alone)));
            }
        }

        var comparison = new Comparison
        {
            Feeder = feeder.Name,
            Days = days,
            Seed = seed,
            Homes = scheduled.Homes.Count,
            Agents = Loop.Agents.Count,
            Uncontrolled = without.Outcome,
            Scheduled = with.Outcome,
            Plans = Loop.Server.PlanCount,
            PlansBreakingLimits = Loop.Server.BreachingPlanCount,
            RefusedMessages = Loop.Wire.RefusedCount,
            Scenario = scenario,
            Backdrops = backdrops,
        };

        // An activation late on the last day, or its rebound, outlasts the days that are measured.
        while (scheduled.Now < trial?.Judge.WatchesUntil)
        {
            await PassMinuteAsync(doneShare: 1, cancellationToken);
        }

        return comparison with { Activation = trial?.Conclude(scheduled.Now) };
    }

    private GridJudge NewJudge() => new(feeder.Watches, scenario.Limits);

    private async Task PassMinuteAsync(double doneShare, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var start = scheduled.Now;
        trial?.BeginMinute(start, cancellationToken);
        await Loop.StepAsync(scheduledGrid.Measurement, cancellationToken);
        uncontrolled.Advance(Minute);
        scheduled.Advance(Minute);
        uncontrollableGrid.Record(start);
        uncontrolledGrid.Record(start);
        scheduledGrid.Record(start);
        trial?.EndMinute(start);
        if ((scheduledGrid.Window, uncontrollableGrid.Window) is ({ } planned, { } alone))
        {
            trial?.Judge.CloseWindow(scheduled.Now, planned, alone);
        }

        MinutePassed?.Invoke(start, doneShare);
    }
}
