namespace Der.Scheduling.Dispatch;

/// <summary>A customer or device that can be switched off as a whole.</summary>
/// <param name="PaymentPerHour">The compensation that it chose. It counts to a millionth.</param>
public sealed record DispatchCustomer(string Id, long DemandW, decimal PaymentPerHour)
{
    /// <summary>From <see cref="HourCap.HoursLeft"/>. It is eligible only for a dispatch that is strictly shorter.</summary>
    public double HoursLeft { get; init; } = double.PositiveInfinity;

    public bool IsEligibleFor(double hours) => HoursLeft - hours > HourCap.ToleranceHours;
}

/// <summary>An instruction to take load off for one interval.</summary>
public sealed record DispatchRequest(long ReductionW, double Hours)
{
    /// <summary>How much more may go. At zero the reduction must be met to the watt.</summary>
    public long OvershootW { get; init; }

    /// <summary>With prices the net benefit is maximised. Without, the compensation is least, and then the overshoot.</summary>
    public DispatchPrices? Prices { get; init; }
}
