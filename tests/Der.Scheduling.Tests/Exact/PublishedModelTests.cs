using Der.Scheduling.Exact;
using Der.Scheduling.Files;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;
using Der.Scheduling.Tests.Rules;

namespace Der.Scheduling.Tests.Exact;

public class PublishedModelTests
{
    [Fact]
    public void The_four_node_case_has_the_known_optimum() => Assert.Equal(52_816.476, FourNodeCase().Objective, 0.001);

    // The thesis's table 6.5 divides the duals by the interval's half hour. Those of appliances are not unique.
    [Theory]
    [InlineData("1", 24, 24)]
    [InlineData("7", 10, 10)]
    [InlineData("13", 0, 0)]
    [InlineData("3", 25, 27)]
    [InlineData("9", 12, 14)]
    [InlineData("15", 3, 3)]
    [InlineData("5", 17.5, 17.5)]
    [InlineData("11", 7.5, 7.5)]
    [InlineData("17", 1.5, 1.5)]
    public void The_four_node_case_has_the_known_marginal_values(string device, double least, double most)
    {
        var marginalValue = FourNodeCase().Devices.Single(plan => plan.Id == device).MarginalValue;

        Assert.InRange(marginalValue!.Value / 0.5, least - 1e-6, most + 1e-6);
    }

    [Fact]
    public void Under_congestion_the_urgent_job_is_dropped()
    {
        var cars = Street.For(2, Street.Car(2, 4, dueHours: 3, "urgent"), Street.Car(2, 4, dueHours: 9, "patient"));

        var plan = Solve(cars.LimitedTo(2))!;

        Street.AssertPowers([0, 0], plan.Devices[0]);
        Assert.Equal((2 * 6) + (2 * 11), plan.Objective, 1e-6); // The patient car's slack is 6 h and then 5 h.
    }

    [Fact]
    public void There_is_no_plan_when_a_limit_cannot_be_kept() =>
        Assert.Null(Solve(Street.For(2, Street.Car(2, 4, dueHours: 2)).WithBaseLoad(7).LimitedTo(5)));

    private static Plan FourNodeCase() => Solve(ScenarioFile.Read(Checkout.Shared("cases/scheduler/ieee4.json")))!;

    private static Plan? Solve(Scenario scenario) =>
        PublishedModel.Solve(scenario, timeLimit: null, TestContext.Current.CancellationToken);
}
