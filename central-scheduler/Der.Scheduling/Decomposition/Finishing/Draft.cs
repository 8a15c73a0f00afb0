using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>Powers that every device can follow, with their readings and their score.</summary>
/// <param name="Cost">The score as one number, by <see cref="RankWeights"/>.</param>
internal sealed record Draft(double[][] PowersKw, double[] Readings, Score Score, double Cost)
{
    public static Draft Of(Zone zone, double[][] powersKw)
    {
        var scores = new Score[powersKw.Length];
        zone.Workers.ForDevices(scores.Length, () => 0, (_, d) => scores[d] = zone.Devices[d].Evaluate(powersKw[d]));
        var score = scores.Aggregate(default(Score), (sum, part) => sum + part);
        var readings = zone.Problem.Gauges.Read(zone.Devices, powersKw);
        var cost = zone.Weights.CostOf(score);
        foreach (var (cell, upper, amount) in zone.Limits.Breached(readings))
        {
            score = score with { Breach = score.Breach + (amount * zone.Limits.BreachWeight(cell, upper)) };
            cost += amount * zone.BreachPrice(new Limit(cell, upper));
        }

        return new Draft(powersKw, readings, score, cost);
    }

    /// <summary>Every device's best answer to prices, or to none.</summary>
    public static Draft Answering(Zone zone, double[]? sitePrices)
    {
        var powersKw = zone.NewPowers();
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d, sitePrices);
            responder.Best(powersKw[d]);
        });
        return Of(zone, powersKw);
    }

    public double[][] CopyPowers() => Array.ConvertAll(PowersKw, powers => (double[])powers.Clone());
}
