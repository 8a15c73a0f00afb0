using Der.Scheduling.Dispatch;

namespace Der.Operations.Subscriptions;

public sealed record ReliabilitySettings
{
    /// <summary>For homes whose contracts state no cap of their own.</summary>
    public HourCap Cap { get; init; } = new(HoursPerYear: 5);

    /// <summary>This and <see cref="RepairHours"/> are the regulator's figures, which set the premium.</summary>
    public double FailuresPerYear { get; init; } = 0.5;

    public double RepairHours { get; init; } = 10;

    /// <summary>The compensation that the home can expect in a year, at the regulator's figures.</summary>
    internal decimal PremiumPerYear(ContractTerms terms) =>
        ((terms.PaymentPerOutage ?? 0) + ((terms.PaymentPerHour ?? 0) * (decimal)RepairHours)) * (decimal)FailuresPerYear;
}
