using Der.Simulator.Activations;
using Der.Simulator.Run;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Tests;

public class ActivationTests
{
    private static readonly ActivationScenario Evening = new() { Period = DailyPeriod.Parse("17:00-19:00") };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Pitfall", "L3")]
    public async Task Homes_keep_their_levels_also_with_no_broker_and_across_a_restart(bool hasFaults)
    {
        Fault[] faults =
        [
            new(FaultKind.BrokerDown, TimeSpan.FromHours(2.01), TimeSpan.FromHours(30)),
            new(FaultKind.AgentRestarted, TimeSpan.FromHours(5.7), TimeSpan.FromMinutes(1)),
        ];

        var activation = await RunAsync(new Scenario { Activation = Evening, Faults = hasFaults ? faults : [] });

        Assert.Equal((3, 0, 0), (activation.Homes, activation.HomesOverLimit, activation.ReboundViolationMinutes));
        Assert.True(activation.ReliefKw > 0);
        Assert.Equal(hasFaults ? 3 : 0, activation.HomesReportedUnknown);
    }

    [Fact]
    public async Task Homes_that_never_hear_of_an_activation_are_found_over_it_even_after_the_measured_day()
    {
        var activation = await RunAsync(new Scenario
        {
            Activation = new ActivationScenario { Period = DailyPeriod.Parse("11:30-23:00"), LevelKw = 1.5 },
            Faults = [new Fault(FaultKind.AgentDead, TimeSpan.Zero, TimeSpan.FromDays(3))],
        });

        Assert.Equal(3, activation.HomesOverLimit);
        Assert.All(activation.Overruns, over => Assert.True(over.UncontrollableKw <= 1.5 && over.MeanKw > 1.5));
    }

    [Theory]
    [InlineData("17:00-19:00", 5, 2)]
    [InlineData("23:00 - 1:30", 11, 2.5)]
    [InlineData("7:00-24:00", 19, 17)]
    public void A_period_falls_in_the_day_from_noon_to_noon(string text, double afterHours, double hours)
    {
        var noon = new DateTimeOffset(2026, 1, 12, 12, 0, 0, TimeSpan.Zero);

        var period = Assert.Single(DailyPeriod.Parse(text)?.In(noon, days: 1) ?? []);

        Assert.Equal((noon.AddHours(afterHours), hours), (period.Start, period.Length.TotalHours));
    }

    [Theory]
    [InlineData("17-19")]
    [InlineData("17:00")]
    [InlineData("17:00-17:00")]
    [InlineData("17:00-25:00")]
    public void Anything_else_is_no_period(string text) => Assert.Null(DailyPeriod.Parse(text));

    private static async Task<ActivationOutcome> RunAsync(Scenario scenario)
    {
        var comparison = await new Simulation(Feeders.Lane, scenario, seed: 1).RunAsync(1, TestContext.Current.CancellationToken);
        Assert.Equal(0, comparison.RefusedMessages);
        return comparison.Activation ?? throw new InvalidOperationException("The run had no activation.");
    }
}
