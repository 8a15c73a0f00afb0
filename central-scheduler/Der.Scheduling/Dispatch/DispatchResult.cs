namespace Der.Scheduling.Dispatch;

public sealed record DispatchResult
{
    /// <summary>False if no selection fits. Nobody is then chosen.</summary>
    public required bool IsFeasible { get; init; }

    /// <summary>
    /// False if the search reached its limit of work, so that a better selection, or any, may have been missed.
    /// </summary>
    public required bool IsProven { get; init; }

    /// <summary>In the order in which the customers were given.</summary>
    public required IReadOnlyList<DispatchCustomer> Chosen { get; init; }

    public required double Hours { get; init; }

    /// <summary>The demand of all customers.</summary>
    public required long TotalW { get; init; }

    /// <summary>The demand of those whose caps allow this dispatch.</summary>
    public required long EligibleW { get; init; }

    public long ReductionW => Chosen.Sum(customer => customer.DemandW);

    public decimal PaymentPerHour => Chosen.Sum(customer => customer.PaymentPerHour);
}
