namespace Der.Scheduling.Decomposition.Network;

/// <summary>Prices on limits, and what they make one kW cost at each site in each interval.</summary>
internal sealed record Pricing(PricedLimit[] Limits, double[] BySite)
{
    public static Pricing Of(Zone zone, PricedLimit[] limits)
    {
        var bySite = new double[zone.Sites.Count * zone.Intervals];
        if (limits.Length > 0)
        {
            var cells = new double[zone.Limits.Lower.Length];
            Array.ForEach(limits, priced => cells[priced.Limit.Cell] += priced.Limit.Sign * priced.Price);
            zone.Sites.Gather(cells, bySite);
        }

        return new Pricing(limits, bySite);
    }
}
