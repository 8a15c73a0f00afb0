using Der.Tariffs;

namespace Der.Studies.Tariffs;

public sealed record EnergyPrices(double FixedPerYear, double PerKwh)
{
    public static EnergyPrices Of(Tariff tariff) => new((double)tariff.FixedPerYear, (double)tariff.EnergyPerKwh);
}

/// <summary>A subscription as a study prices it.</summary>
/// <param name="ExcessPerKwh">Zero under the dynamic tariff, where load above the level is never delivered.</param>
public sealed record Offer(SubscriptionKind Kind, EnergyPrices Base, double PerKwYear, double ExcessPerKwh, LevelRules Levels)
{
    /// <summary>Whether any level from zero up can be had.</summary>
    public bool IsContinuous => Levels is { StepKw: null, ListKw: [], MinimumKw: 0, MaximumKw: null };

    public static Offer Of(Tariff tariff) => tariff.Subscription is { } terms
        ? new Offer(terms.Kind, EnergyPrices.Of(tariff), (double)terms.PerKwYear, (double)(terms.ExcessPerKwh ?? 0), terms.Levels)
        : throw new ArgumentException("The tariff has no subscription.", nameof(tariff));
}
