using Der.Protocol;

namespace Der.Operations.Subscriptions;

/// <summary>
/// A level that always counts, static or contracted, as limits for plans to keep. The home knows it from its tariff.
/// </summary>
internal static class StandingLimits
{
    public static IEnumerable<PowerLimit> Of(Contract? contract, DateTimeOffset now, TimeSpan horizon)
    {
        if (contract is not { Subscription.Kind: SubscriptionKind.Static or SubscriptionKind.Contracted, Tariff: var tariff })
        {
            return [];
        }

        var (level, first) = (contract.LevelFrom(now), tariff.WindowAt(now).Start);
        var higher = new PowerLimit
        {
            Id = "level",
            Direction = FlowDirection.Import,
            LimitKw = Math.Max(level.Kw, level.OffPeakKw ?? 0),
            Covers = LimitScope.Connection,
            AveragingSeconds = contract.Subscription.Kind == SubscriptionKind.Static ? contract.Subscription.AveragingSeconds : 1,
            Start = first,
        };

        var lower = higher with { LimitKw = Math.Min(level.Kw, level.OffPeakKw ?? level.Kw) };
        return Enumerable.Range(0, lower == higher ? 0 : (int)(horizon / tariff.Window) + 1)
            .Select(index => first + (index * tariff.Window))
            .Where(start => tariff.Subscription?.LevelInForceKw(level, tariff.TimeAt(start), isActivated: false) < higher.LimitKw)
            .Runs(tariff.Window)
            .Select(period => lower with { Start = period.Start, End = period.End })
            .Prepend(higher);
    }
}
