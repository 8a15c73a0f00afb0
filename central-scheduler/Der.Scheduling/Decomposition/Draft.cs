using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition;

/// <summary>Powers that every device can follow, with their readings and their score.</summary>
/// <param name="Cost">The score as one number, by <see cref="RankWeights"/>.</param>
internal sealed record Draft(double[][] PowersKw, Assessment Assessment, Score Score, double Cost)
{
    public double[] Readings => Assessment.Readings;

    public static Draft Of(Zone zone, double[][] powersKw) => Rescored(zone, powersKw, new Score[powersKw.Length], _ => true);

    /// <param name="scores">By device. Those that are stale are replaced in place.</param>
    public static Draft Rescored(Zone zone, double[][] powersKw, Score[] scores, Func<int, bool> isStale)
    {
        zone.Workers.ForDevices(scores.Length, () => 0, (_, d) =>
            scores[d] = isStale(d) ? zone.Devices[d].Evaluate(powersKw[d]) : scores[d]);
        return Of(zone, powersKw, scores);
    }

    /// <summary>What every device would do on an empty grid, and a total cost that no plan can beat.</summary>
    public static (Draft Draft, double LeastCost) Free(Zone zone)
    {
        var powersKw = zone.NewPowers();
        var scores = new Score[powersKw.Length];
        var leastCosts = new double[powersKw.Length];
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d);
            leastCosts[d] = responder.Best(powersKw[d]);
            scores[d] = responder.Evaluate(powersKw[d]);
        });
        return (Of(zone, powersKw, scores), leastCosts.Sum());
    }

    public static Draft Of(Zone zone, double[][] powersKw, Score[] scores)
    {
        var score = scores.Aggregate(default(Score), (sum, part) => sum + part);
        var readings = zone.Problem.Gauges.Read(zone.Devices, powersKw);
        var cost = zone.Weights.CostOf(score);
        foreach (var (cell, upper, amount) in zone.Limits.Breached(readings))
        {
            score = score with { Breach = score.Breach + (amount * zone.Limits.BreachWeight(cell, upper)) };
            cost += amount * zone.BreachPrice(new Limit(cell, upper));
        }

        return new Draft(powersKw, new Assessment(scores, readings), score, cost);
    }
}
