using Der.Grid.Flow;

namespace Der.Grid.Tests;

public class HomeFlowTests
{
    private static readonly TimeSpan Evening = TimeSpan.FromHours(18);

    [Fact]
    public void The_village_breaks_its_limits_when_every_car_and_heat_pump_runs_in_the_evening()
    {
        var feeder = TestFeeders.Village;

        var results = new PowerFlow(feeder)
            .Solve(feeder.Powers(load => (load.PowerAt(Evening).Kw + 7.4 + 2.5, load.PowerAt(Evening).Kvar)));

        Assert.InRange(feeder.Voltages(results).Min(), 0.85, 0.93);
        Assert.InRange(feeder.Loadings(results).Max(), 1.2, 2);
    }

    [Fact]
    public void The_village_carries_the_same_energy_spread_over_the_day_even_at_its_peak()
    {
        var feeder = TestFeeders.Village;

        var results = new PowerFlow(feeder)
            .Solve(feeder.Powers(load => (load.PowerAt(Evening).Kw + 56.0 / 24, load.PowerAt(Evening).Kvar)));

        Assert.InRange(feeder.Voltages(results).Min(), 0.96, 1);
        Assert.InRange(feeder.Loadings(results).Max(), 0.3, 0.7);
    }

    [Fact]
    public void A_collapse_is_reported_for_its_own_step_and_leaves_the_others_alone()
    {
        var feeder = TestFeeders.Village;

        var results = new PowerFlow(feeder)
            .Solve(feeder.Powers(_ => (2, 0), _ => (60, 0), _ => (2, 0), _ => (5000, 0), _ => (2, 0)));

        Assert.Equal([true, false, true, false, true], Enumerable.Range(0, 5).Select(results.Converged));
        Assert.All(results.Watched(3).ToArray(), value => Assert.True(double.IsFinite(value)));
        Assert.InRange(feeder.Voltages(results, 1).Min(), 0, 0.5);
        Assert.Equal(2 * feeder.Loads.Count, results.SourceKw(2) - results.LossesKw(2), 1e-3);
        Assert.Equal(results.SourceKw(0), results.SourceKw(4), 1e-3);
    }
}
