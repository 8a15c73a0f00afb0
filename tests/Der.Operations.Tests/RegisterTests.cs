using Der.Protocol;

namespace Der.Operations.Tests;

public sealed class RegisterTests
{
    private readonly TestZone street = new();

    [Fact]
    public void An_unknown_home_or_a_clock_far_ahead_is_refused_and_harms_nobody()
    {
        var report = new HomeReport { At = street.Now, Devices = [street.Car(neededKwh: 10, dueInHours: 12)] };

        Assert.Contains("no home 'stranger'", street.Zone.Receive("stranger", report, street.Now));
        Assert.Contains("clock", street.Zone.Receive("a1", report with { At = street.Now.AddHours(2) }, street.Now));
        Assert.Null(street.Zone.Receive("a1", report, street.Now));
        Assert.Equal(["a1"], street.Plan().HomePlans.Keys);
    }

    [Fact]
    public void A_report_that_arrives_late_does_not_replace_a_newer_one()
    {
        street.Report("a1", street.Car(neededKwh: 10, dueInHours: 12));

        street.Zone.Receive("a1", new HomeReport { At = street.Now.AddMinutes(-5), Devices = [] }, street.Now);

        Assert.Equal(1, street.Plan().DeviceCount);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 20)]
    public void An_unreachable_home_gets_no_plan_but_room_is_kept_for_its_last_one(bool saysOffline, int minutesLater)
    {
        street.Report("a1", street.Car(neededKwh: 30, dueInHours: 2));
        street.Plan();

        street.Zone.Receive("a1", new Presence { Online = !saysOffline });
        street.Now = street.Now.AddMinutes(minutesLater);
        var plan = street.Plan();

        Assert.Empty(plan.HomePlans);
        Assert.Equal(5 + 7.4, plan.ForecastKw[0], tolerance: 0.01);
        Assert.False(street.Zone.Homes(street.Now).Single(home => home.Id == "a1").IsReachable);
    }

    [Theory]
    [InlineData(4, new[] { 0.25, 15.25, 20.25, 30.25 })]
    [InlineData(12, new[] { 0.25, 15.25, 30.25 })]
    public void Plans_are_due_after_each_quarter_hour_and_within_five_minutes_of_a_pressing_job(int dueInHours, double[] minutes)
    {
        var rounds = new List<double>();
        for (var seconds = 0; seconds < 31 * 60; seconds += 15)
        {
            street.Now = TestZone.Evening.AddSeconds(seconds);
            if (seconds % 300 == 0 || seconds == 17 * 60)
            {
                var car = street.Car(neededKwh: 10, dueInHours) with { RegisteredAt = TestZone.Evening };
                street.Report("a1", seconds < 17 * 60 ? [] : [car]);
            }

            if (street.Zone.IsPlanDue(street.Now))
            {
                rounds.Add(seconds / 60.0);
                street.Zone.BeginPlan(street.Now);
            }
        }

        Assert.Equal(minutes, rounds);
    }

    [Fact]
    public void A_new_limit_is_planned_for_at_once_and_carries_a_newer_version()
    {
        street.Report("a1");
        var first = street.Limits("a1");
        street.Plan();

        var second = street.Limit("a1", FlowDirection.Import, 3, street.Now, null);

        Assert.True(second.Version.IsNewerThan(first.Version));
        Assert.True(street.Zone.IsPlanDue(street.Now.AddSeconds(15)));
    }

    [Fact]
    public void Every_fault_in_the_settings_is_listed()
    {
        var settings = TestZone.Settings with
        {
            Homes = [new("my home", "a1"), new("second", "A1"), new("third", "nowhere")],
            LoadingMargin = 1,
        };

        Assert.Equal(4, settings.FindFaults(TestZone.Feeder).Count);
    }
}
