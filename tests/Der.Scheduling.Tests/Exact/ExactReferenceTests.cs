namespace Der.Scheduling.Tests.Exact;

public class ExactReferenceTests
{
    [Theory]
    [InlineData("ieee4.json")]
    [InlineData("64-devices-short.json")]
    [InlineData("320-devices-short.json")]
    [InlineData("320-devices-uneven.json")]
    [InlineData("320-devices-quarter-hours.json")]
    public async Task The_exact_plan_reaches_the_known_optimum_and_passes_the_independent_check(string name)
    {
        var known = ReferenceCase.Named(name);

        var plan = known.Solve(SolverKind.Exact);

        Assert.Equal(SolverKind.Exact, plan.Solver);
        Assert.Equal(known.ShortfallKwh, plan.ShortfallKwh, 0.002);
        Assert.Equal(known.CurtailedKwh, plan.CurtailedKwh, 0.002);
        Assert.Equal(known.Objective, plan.Objective, 1e-4 * known.Objective);
        Assert.True(plan.Bound >= known.Objective - 0.001);
        await known.AssertPassesIndependentCheckAsync(plan);
    }
}
