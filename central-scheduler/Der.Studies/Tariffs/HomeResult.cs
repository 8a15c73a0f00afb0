using Der.Tariffs;

namespace Der.Studies.Tariffs;

internal sealed record HomeYear(string Year, double Coverage, double EnergyKwh, double PeakKw, double EnergyTariff)
{
    /// <summary>High for a flat load.</summary>
    public double? FullLoadHours => PeakKw > 0 ? EnergyKwh / PeakKw : null;
}

/// <summary>The expected cost at the best level over all years.</summary>
/// <param name="Advised">Among the levels on offer.</param>
/// <param name="Stepped">The same, except that an offer of any level is given steps of 0.5 kW from 1 kW.</param>
internal sealed record Advice(SubscriptionKind Tariff, Cost Advised, Cost Continuous, Cost Stepped)
{
    public static LevelRules UsualSteps { get; } = new() { StepKw = 0.5, MinimumKw = 1 };

    public static Advice For(HomeLoad home, Offer offer)
    {
        var advised = home.Advise(offer);
        return offer.IsContinuous
            ? new Advice(offer.Kind, advised, advised, home.Advise(offer with { Levels = UsualSteps }))
            : new Advice(offer.Kind, advised, home.Advise(offer with { Levels = new LevelRules() }), advised);
    }
}

/// <param name="EnergyKwh">Expected in a year, as is <paramref name="EnergyTariff"/>.</param>
internal sealed record HomeResult(
    string Home,
    string Radial,
    double EnergyKwh,
    double EnergyTariff,
    IReadOnlyList<HomeYear> Years,
    IReadOnlyList<Advice> Advice,
    IReadOnlyList<Outcome> Outcomes,
    IReadOnlyList<SchemeResult> Schemes)
{
    public double PeakKw => Years.Max(year => year.PeakKw);

    public double? FullLoadHours => PeakKw > 0 ? EnergyKwh / PeakKw : null;

    public Advice? AdviceOn(SubscriptionKind tariff) => Advice.FirstOrDefault(advice => advice.Tariff == tariff);

    public HomeYear? In(string year) => Years.FirstOrDefault(own => own.Year == year);

    public Cost? CostIn(string year, SubscriptionKind tariff, Strategy strategy) =>
        Outcomes
            .FirstOrDefault(outcome => outcome.Tariff == tariff && outcome.Strategy == strategy && outcome.Year == year)
            ?.Cost;
}
