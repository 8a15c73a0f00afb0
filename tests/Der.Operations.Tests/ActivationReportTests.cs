using Der.Operations.Activations;
using Der.Protocol;

namespace Der.Operations.Tests;

public sealed class ActivationReportTests
{
    private readonly TestZone street = new();
    private readonly Activation activation;

    public ActivationReportTests()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Recall("a1", days: 7, _ => 5);
        activation = street.Announce(street.Request(ActivationKind.Subscription, inHours: 0, hours: 1.5));
    }

    [Theory]
    [InlineData(5, 1, 3, 1, Verdict.Kept, 0)]
    [InlineData(5, 2, 3, 1, Verdict.Over, 0.5)]
    [InlineData(1, 1, 4, 1, Verdict.Over, 0.5)]
    [InlineData(4, 4, 1, 4, Verdict.Unavoidable, 1)]
    public void Each_clock_window_is_held_against_its_own_budget(
        double firstKw, double secondKw, double thirdKw, double uncontrolledKw, Verdict verdict, double excessKwh)
    {
        double[] halfHoursKw = [firstKw, secondKw, thirdKw];
        var readings = Periods(18).Select((start, index) => TestZone.Reading(start, halfHoursKw[index / 6]) with
        {
            UncontrolledKwh = Math.Min(uncontrolledKw, halfHoursKw[index / 6]) / 12,
        });

        var report = Report(afterHours: 2, readings);

        var home = Assert.Single(report.Homes);
        Assert.Equal((verdict, excessKwh), (home.Verdict, Math.Round(home.ExcessKwh ?? -1, 6)));
        Assert.Equal(5 - halfHoursKw.Average(), report.Total.ReliefKw ?? -1, tolerance: 0.01);
        Assert.Equal(1, report.Radials.Single().Verdicts[verdict]);
    }

    [Fact]
    [Trait("Pitfall", "L3")]
    public void An_unreachable_home_is_unknown_and_gives_no_relief_until_its_readings_arrive()
    {
        var readings = Periods(18).Select(start => TestZone.Reading(start, 2)).ToArray();

        var (whileAway, withGap) = (Report(afterHours: 0.5, readings), Report(afterHours: 2, readings[..^2]));
        var withEstimate = Report(afterHours: 2, [.. readings[..^1], readings[^1] with { Estimated = true }]);

        Assert.All([whileAway, withGap, withEstimate], report => Assert.Equal(Verdict.Unknown, report.Homes[0].Verdict));
        Assert.Null(withGap.Total.ReliefKw);
        Assert.Equal(Verdict.Kept, Report(afterHours: 2, readings).Homes[0].Verdict);
    }

    [Fact]
    public void A_home_that_is_over_in_what_was_measured_is_over_whatever_is_missing()
    {
        var report = Report(afterHours: 2, Periods(6).Select(start => TestZone.Reading(start, 7) with { UncontrolledKwh = 0 }));

        Assert.Equal(Verdict.Over, report.Homes[0].Verdict);
    }

    [Fact]
    public void Before_any_reading_a_reachable_home_is_pending_and_shows_whether_it_has_acknowledged()
    {
        street.Report("a1");
        var version = street.Limits("a1").Version;
        Assert.False(Report(afterHours: 0, []).Homes[0].Acknowledged);

        street.Zone.Receive("a1", new Acknowledgement { Limits = version });

        Assert.Equal((Verdict.Pending, true), (Report(0, []).Homes[0].Verdict, Report(0, []).Homes[0].Acknowledged));
    }

    private IEnumerable<DateTimeOffset> Periods(int count) =>
        Enumerable.Range(0, count).Select(index => street.Now.AddMinutes(5 * index));

    private ActivationReport Report(double afterHours, IEnumerable<Reading> readings) => street.Zone
        .BeginReport(activation, street.Now.AddHours(afterHours))
        .Measure((_, from, to) => [.. readings.Where(reading => reading.Start >= from && reading.Start < to)]);
}
