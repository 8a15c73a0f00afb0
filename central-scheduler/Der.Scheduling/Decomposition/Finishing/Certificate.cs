using Der.Scheduling.Decomposition.Network;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// A Lagrangian proof of how much better any plan can be. Under any prices, no plan that is as good on the higher ranks gains
/// more than what each device would save by its own best answer, plus the worth of the room that priced limits have left.
/// </summary>
/// <param name="LeastCost">The sum of the devices' costs at their best answers to the prices.</param>
internal sealed record Certificate(Zone Zone, Pricing Pricing, double LeastCost)
{
    /// <param name="powersKw">The proof holds for any plan, but is tightest for those that share shortfall like this one.</param>
    public static Certificate For(Zone zone, Pricing pricing, double[][] powersKw)
    {
        var costs = new double[zone.Devices.Length];
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d, pricing.BySite);
            costs[d] = responder.TouchFairnessAt(powersKw[d]) + responder.LeastCost();
        });
        return new Certificate(zone, pricing, costs.Sum());
    }

    /// <summary>A plan that every device would choose on an empty grid cannot be beaten.</summary>
    public static Certificate Unpriced(Zone zone, Draft free) =>
        new(zone, Pricing.Of(zone, []), zone.Weights.CostOf(free.Score with { Breach = 0 }));

    /// <summary>The most by which the objective of a plan that is no worse on the higher ranks can exceed the draft's.</summary>
    public double GapOf(Draft draft)
    {
        var (limits, idle) = (Zone.Limits, Zone.Problem.Gauges.Idle);
        double paid = 0, room = 0, dearestBreach = 0;
        foreach (var (limit, price) in Pricing.Limits)
        {
            var reading = draft.Readings[limit.Cell];
            var slack = limit.Slack(limits, reading);
            paid += price * limit.Sign * (reading - idle[limit.Cell]);

            // A rival may pass a limit as far as the draft does within the tolerance.
            room += slack < -limits.Tolerance(limit.Cell) || slack > 0 ? price * slack : 0;
            dearestBreach = Math.Max(dearestBreach, price / limits.BreachWeight(limit.Cell, limit.Upper));
        }

        // It may also have as much breach as the draft, and may put all of it where it is worth most.
        var savings = Zone.Weights.CostOf(draft.Score with { Breach = 0 }) + paid - LeastCost;
        return Math.Max(0, savings) + Math.Max(0, room + (dearestBreach * draft.Score.Breach));
    }
}
