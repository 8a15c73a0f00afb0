using Der.Simulator.Households;
using Der.Simulator.Judging;
using Der.Simulator.Loop;
using Der.Simulator.Scenarios;
using Der.Tariffs;

namespace Der.Simulator.Activations;

/// <summary>A run's activations: the operator who announces them, and the judge of what comes of them.</summary>
internal sealed class ActivationTrial
{
    private readonly DailyPeriod period;
    private readonly VirtualServer server;
    private readonly LevelAdvice advice;
    private readonly VirtualOperator controlRoom;

    public ActivationTrial(
        DailyPeriod period,
        IReadOnlyList<ClockWindow> times,
        ActivationScenario scenario,
        (Neighbourhood Uncontrolled, Neighbourhood Scheduled) worlds,
        VirtualServer server,
        GridJudge grid)
    {
        (this.period, this.server) = (period, server);
        advice = new LevelAdvice([.. worlds.Uncontrolled.Homes.Where(home => home.HasAgent)]);
        controlRoom = new VirtualOperator(scenario, times, server, advice);
        Judge = new ActivationJudge(times, worlds.Uncontrolled, worlds.Scheduled, grid);
    }

    public ActivationJudge Judge { get; }

    public void BeginMinute(DateTimeOffset now, CancellationToken cancellationToken) => controlRoom.Step(now, cancellationToken);

    public void EndMinute(DateTimeOffset start)
    {
        advice.RecordMinute();
        Judge.RecordMinute(start);
    }

    public ActivationOutcome Conclude(DateTimeOffset now)
    {
        var reports = controlRoom.Announced.Select(entry => server.Report(entry.Activation, now)).ToArray();
        var unknown = reports.SelectMany(report => report.Homes)
            .Where(home => home.Verdict == Operations.Activations.Verdict.Unknown);
        return Judge.Conclude(period, controlRoom.LevelsKw) with
        {
            PreviewedReliefKw = controlRoom.Announced.Average(entry => (double?)entry.Preview.ReliefKw),
            ReportedReliefKw = reports.Average(report => report.Total.ReliefKw),
            HomesReportedUnknown = unknown.DistinctBy(home => home.Home).Count(),
        };
    }
}
