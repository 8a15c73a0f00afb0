using Der.Operations.Subscriptions;
using Der.Protocol;

namespace Der.Operations.Activations;

/// <summary>Writes a level that is always in force, such as Spain's contracted power, as limits for the coming week.</summary>
internal static class ContractedLimits
{
    public const string IdPrefix = "contracted-";

    private const int MaxLowerPeriods = 19;
    private static readonly TimeSpan Ahead = TimeSpan.FromDays(7);

    public static IEnumerable<PowerLimit> Of(Contract? contract, DateTimeOffset midnight)
    {
        if (contract?.Tariff is not { Subscription: { Kind: Tariffs.SubscriptionKind.Contracted } offer } tariff)
        {
            return [];
        }

        var level = contract.LevelFrom(midnight);
        var higher = new PowerLimit
        {
            Id = $"{IdPrefix}level",
            Direction = FlowDirection.Import,
            LimitKw = Math.Max(level.Kw, level.OffPeakKw ?? 0),
            Covers = LimitScope.Connection,
            AveragingSeconds = OrderWriter.InstantSeconds,
            Start = midnight,
        };

        var lowerKw = Math.Min(level.Kw, level.OffPeakKw ?? level.Kw);
        var lowerPeriods = Enumerable.Range(0, (int)(Ahead / tariff.Window))
            .Select(index => midnight + (index * tariff.Window))
            .Where(start => offer.LevelInForceKw(level, tariff.TimeAt(start), isActivated: false) < higher.LimitKw)
            .Runs(tariff.Window)
            .Take(MaxLowerPeriods)
            .Select((period, index) =>
                higher with { Id = $"{IdPrefix}{index}", LimitKw = lowerKw, Start = period.Start, End = period.End });
        return lowerPeriods.Prepend(higher);
    }
}
