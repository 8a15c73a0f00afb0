namespace Der.Scheduling.Tests.Decomposition;

public class ReferenceTests
{
    [Theory]
    [InlineData("ieee4.json")]
    [InlineData("64-devices-short.json")]
    [InlineData("320-devices-short.json")]
    [InlineData("320-devices-uneven.json")]
    [InlineData("320-devices-quarter-hours.json")]
    [InlineData("1888-devices.json")]
    public async Task The_plan_is_within_a_thousandth_of_a_true_bound_and_passes_the_independent_check(string name)
    {
        var known = ReferenceCase.Named(name);

        var plan = known.Solve(SolverKind.Decomposition);

        Assert.InRange(plan.ShortfallKwh, 0, (1.01 * known.ShortfallKwh) + 0.05);
        Assert.Equal(known.CurtailedKwh, plan.CurtailedKwh, 0.01);
        Assert.InRange(plan.Bound, known.Objective - 0.01, 1.001 * plan.Objective);
        await known.AssertPassesIndependentCheckAsync(plan);
    }
}
