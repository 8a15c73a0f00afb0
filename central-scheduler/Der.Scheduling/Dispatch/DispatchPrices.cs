namespace Der.Scheduling.Dispatch;

/// <summary>All per MWh.</summary>
/// <param name="WholesaleBefore">The wholesale price without the reduction.</param>
/// <param name="WholesaleAfter">The wholesale price with it.</param>
/// <param name="Retail">Energy and network together.</param>
public sealed record DispatchPrices(decimal WholesaleBefore, decimal WholesaleAfter, decimal Retail, decimal ValueOfLostLoad)
{
    private const decimal WattsPerMw = 1_000_000;

    /// <summary>What one more watt off takes from the net benefit in an hour, compensation aside.</summary>
    internal decimal CostPerWattHour => (ValueOfLostLoad + Retail - WholesaleAfter) / WattsPerMw;

    public NetBenefit BenefitOf(DispatchResult result)
    {
        var hours = (decimal)result.Hours;
        var shedMwh = result.ReductionW * hours / WattsPerMw;
        var remainingMwh = (result.TotalW - result.ReductionW) * hours / WattsPerMw;
        return new NetBenefit(
            shedMwh * (WholesaleBefore - Retail),
            remainingMwh * (WholesaleBefore - WholesaleAfter),
            result.PaymentPerHour * hours,
            shedMwh * ValueOfLostLoad);
    }
}

/// <summary>What retailer and DSO together gain from one dispatch. The total may be negative.</summary>
/// <param name="AvoidedPurchases">Less the sales that are lost.</param>
/// <param name="CheaperEnergy">For the load that remains.</param>
public sealed record NetBenefit(decimal AvoidedPurchases, decimal CheaperEnergy, decimal Compensation, decimal SocialCost)
{
    public decimal Total => AvoidedPurchases + CheaperEnergy - Compensation - SocialCost;
}
