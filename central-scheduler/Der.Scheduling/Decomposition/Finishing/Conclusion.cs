using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>Turns the best plan and its proofs into the solver's answer.</summary>
internal static class Conclusion
{
    // The relaxation leaves a small price on every limit that it looked at. A limit binds only if its price is above these.
    private const double LeastPricePerKwh = 1e-3;
    private const double LeastPricePerKwOfRoom = 1e-2;

    public static Solution Of(Zone zone, Standing standing)
    {
        var (best, pricing) = (standing.Best, standing.Strongest.Pricing);
        var bound = standing.IsGapProven ? standing.Bound : Math.Min(standing.Bound, GreatestObjective(zone));
        return new Solution(SolverKind.Decomposition, best.PowersKw, bound)
        {
            Assessment = best.Assessment,
            MarginalValues = MarginalValues(zone, pricing),
            LimitPrices = BindingPrices(zone, pricing, best),
            IsProven = standing.IsGoodEnough,
        };
    }

    /// <summary>A bound that ignores the grid and the higher ranks. It is the better one where the prices are poor.</summary>
    private static double GreatestObjective(Zone zone)
    {
        var objectives = new double[zone.Devices.Length];
        var objectiveAlone = new RankWeights(zone.Weights.Value, 0, 0, 0, 0);
        zone.Workers.ForDevices(objectives.Length, () => new Responder(zone, objectiveAlone), (responder, d) =>
        {
            responder.Choose(d);
            objectives[d] = -responder.LeastCost();
        });
        return objectives.Sum();
    }

    /// <summary>
    /// Where one more kWh would cause shortfall, the weight of that is no part of the objective, so it is cut off.
    /// </summary>
    private static double[] MarginalValues(Zone zone, Pricing pricing)
    {
        var values = new double[zone.Devices.Length];
        zone.ForDevices((responder, d) =>
        {
            if (zone.Devices[d].Timing is not null)
            {
                responder.Choose(d, pricing.BySite);
                values[d] = Math.Max(-zone.Weights.Value, responder.MarginalValue());
            }
        });
        return values;
    }

    private static double[] BindingPrices(Zone zone, Pricing pricing, Draft best)
    {
        var prices = new double[zone.Limits.Lower.Length];
        foreach (var (limit, price) in pricing.Limits)
        {
            var roomKw = limit.Slack(zone.Limits, best.Readings[limit.Cell]) / zone.UnitOf(limit);
            if (price / zone.UnitPrice(limit) > Math.Max(LeastPricePerKwh, LeastPricePerKwOfRoom * roomKw))
            {
                prices[limit.Cell] += limit.Sign * price;
            }
        }

        return prices;
    }
}
