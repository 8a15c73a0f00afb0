using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// A Lagrangian proof of how much better any plan can be. Under any prices, no plan that is as good on the higher ranks gains
/// more than what each device would save by its own best answer, plus the worth of the room that priced limits have left.
/// </summary>
/// <param name="LeastCost">The sum of the devices' costs at their best answers to the prices.</param>
internal sealed record Certificate(Zone Zone, RankWeights Weights, Pricing Pricing, double LeastCost)
{
    /// <param name="powersKw">The proof holds for any plan, but is tightest for those that share shortfall like this one.</param>
    public static Certificate For(Zone zone, RankWeights weights, Pricing pricing, double[][] powersKw)
    {
        var costs = new double[zone.Devices.Length];
        zone.Workers.ForDevices(costs.Length, () => new Responder(zone, weights), (responder, d) =>
        {
            responder.Choose(d, pricing.BySite);
            costs[d] = responder.TouchFairnessAt(powersKw[d]) + responder.LeastCost();
        });
        return new Certificate(zone, weights, pricing, costs.Sum());
    }

    /// <summary>The most by which the objective of a plan that is no worse on the higher ranks can exceed the draft's.</summary>
    public double GapOf(Draft draft)
    {
        // A rival may have as much breach as the draft, and may put all of it where it is worth most.
        var dearestBreach = Pricing.Limits
            .Select(priced => priced.Price / Zone.Limits.BreachWeight(priced.Limit.Cell, priced.Limit.Upper))
            .DefaultIfEmpty()
            .Max();
        return Math.Max(0, Weights.CostOf(draft.Score with { Breach = 0 }) + (dearestBreach * draft.Score.Breach) - Floor(draft));
    }

    /// <summary>
    /// The most that any plan can save on the draft's cost, on all ranks together. It needs the zone's own weights.
    /// </summary>
    public double ExcessOf(Draft draft) => draft.Cost - Floor(draft);

    /// <summary>A cost that no plan can beat, even if it passes limits within their tolerance as far as the draft does.</summary>
    private double Floor(Draft draft)
    {
        var (limits, idle) = (Zone.Limits, Zone.Problem.Gauges.Idle);
        var floor = LeastCost;
        foreach (var (limit, price) in Pricing.Limits)
        {
            var slack = limit.Slack(limits, draft.Readings[limit.Cell]);
            var tolerated = slack < 0 && slack >= -limits.Tolerance(limit.Cell) ? -slack : 0;
            floor -= price * (limit.Slack(limits, idle[limit.Cell]) + tolerated);
        }

        return floor;
    }
}
