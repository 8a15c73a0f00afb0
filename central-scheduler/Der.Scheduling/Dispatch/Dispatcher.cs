using System.Numerics;

namespace Der.Scheduling.Dispatch;

/// <summary>
/// Chooses whose load goes when a set amount must, after chapter 5 of Zhongwei Zhang, "Electricity Market based Demand-side
/// Integration in Smart Grid" (University of Auckland, 2016). Equal input gives an equal choice, in any order.
/// </summary>
public static class Dispatcher
{
    public const long MaxDemandW = 100_000_000_000;
    public const decimal MaxPaymentPerHour = 10_000_000;

    private const decimal PaymentScale = 1_000_000;

    /// <exception cref="ArgumentOutOfRangeException">A figure is negative, or beyond the limits above.</exception>
    public static DispatchResult Choose(
        IReadOnlyList<DispatchCustomer> customers, DispatchRequest request, CancellationToken cancellationToken = default)
    {
        Check(customers, request);
        var eligible = customers.Where(customer => customer.DemandW > 0 && customer.IsEligibleFor(request.Hours)).ToArray();
        var eligibleW = eligible.Sum(customer => customer.DemandW);

        // Grouping keeps this order, within each group and among those that are equally cheap.
        var groups = eligible
            .OrderByDescending(customer => customer.HoursLeft)
            .ThenBy(customer => customer.Id, StringComparer.Ordinal)
            .GroupBy(customer => (customer.DemandW, Payment: (long)Math.Round(customer.PaymentPerHour * PaymentScale)))
            .ToArray();

        // In units of their common divisors, an unreachable reduction shows at once, and bounds can be rounded up.
        var wattUnit = CommonDivisor(groups.Select(group => group.Key.DemandW));
        var paymentUnit = CommonDivisor(groups.Select(group => group.Key.Payment));
        var least = (Math.Min(request.ReductionW, eligibleW + 1) + wattUnit - 1) / wattUnit;
        var most = (long)Int128.Min((Int128)request.ReductionW + request.OvershootW, eligibleW) / wattUnit;
        var costPerUnit = (double)(request.Prices?.CostPerWattHour ?? 0) * wattUnit * (double)PaymentScale / paymentUnit;

        Lot[] lots =
            [.. groups.Select(group => new Lot(group.Key.DemandW / wattUnit, group.Key.Payment / paymentUnit, group.Count()))];
        var (counts, isProven) = least > most
            ? (null, true)
            : new CoreSearch(lots, least, most, costPerUnit).Run(cancellationToken);
        var chosen = groups.SelectMany((group, index) => group.Take(counts?[index] ?? 0))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return new DispatchResult
        {
            IsFeasible = counts is not null,
            IsProven = isProven,
            Chosen = [.. eligible.Where(chosen.Contains)],
            Hours = request.Hours,
            TotalW = customers.Sum(customer => customer.DemandW),
            EligibleW = eligibleW,
        };
    }

    private static long CommonDivisor(IEnumerable<long> values) =>
        Math.Max(
            1, (long)values.Aggregate(BigInteger.Zero, (divisor, value) => BigInteger.GreatestCommonDivisor(divisor, value)));

    private static void Check(IReadOnlyList<DispatchCustomer> customers, DispatchRequest request)
    {
        if (request.ReductionW < 0 || request.OvershootW < 0 || !(request.Hours > 0 && double.IsFinite(request.Hours)))
        {
            throw new ArgumentOutOfRangeException(nameof(request), "Powers must not be negative, and the hours must be above 0.");
        }

        var wrong = customers.FirstOrDefault(customer =>
            customer.DemandW is < 0 or > MaxDemandW || customer.PaymentPerHour is < 0 or > MaxPaymentPerHour);
        if (wrong is not null)
        {
            throw new ArgumentOutOfRangeException(nameof(customers), $"The demand or payment of '{wrong.Id}' is out of range.");
        }
    }
}
