using Der.Scheduling.Decomposition.Network;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// A Lagrangian proof of how much better any plan can be. Under any prices, no plan that is as good on the higher ranks gains
/// more than what each device would save by its own best answer, plus the worth of the room that priced limits have left.
/// </summary>
/// <param name="Regrets">By device: what its best answer to the prices would save.</param>
internal sealed record Certificate(PricedLimit[] Prices, double[] SitePrices, double[] Regrets, double Gap)
{
    public static Certificate For(Zone zone, Draft draft, PricedLimit[] prices)
    {
        var sitePrices = zone.Sites.PricesPerKw(prices);
        var regrets = new double[zone.Devices.Length];
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d, sitePrices);
            var least = responder.TouchFairnessAt(draft.PowersKw[d]) + responder.LeastCost();
            regrets[d] = Math.Max(0, responder.Cost(draft.PowersKw[d]) - least);
        });
        return new Certificate(prices, sitePrices, regrets, regrets.Sum() + WorthOfRoom(zone, draft, prices));
    }

    /// <summary>A rival plan may have as much breach as this one, and may put all of it where it is worth most.</summary>
    private static double WorthOfRoom(Zone zone, Draft draft, PricedLimit[] prices)
    {
        double room = 0, dearestBreach = 0;
        foreach (var (limit, price) in prices)
        {
            var slack = limit.Slack(zone.Limits, draft.Readings[limit.Cell]);
            room += slack < -zone.Limits.Tolerance(limit.Cell) || slack > 0 ? price * slack : 0;
            dearestBreach = Math.Max(dearestBreach, price / zone.Limits.BreachWeight(limit.Cell, limit.Upper));
        }

        return Math.Max(0, room + (dearestBreach * draft.Score.Breach));
    }
}
