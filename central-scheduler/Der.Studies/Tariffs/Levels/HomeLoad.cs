using System.Numerics.Tensors;
using Der.Tables.Series;
using Der.Tariffs;

namespace Der.Studies.Tariffs;

/// <summary>
/// One home's load, laid out for pricing. It is made when needed, so that a study holds each reading only once.
/// </summary>
internal sealed class HomeLoad(Member member, Population population, Radial radial)
{
    private readonly ReadOnlyMemory<int> energy = population.EnergyOf(member);

    public Member Member => member;

    public double EnergyKwh(Range steps) => Scenario.Above(energy.Span[steps], 0).Sum / LoadSeries.UnitsPerKwh;

    public double PeakKw(Range steps) => TensorPrimitives.Max(energy.Span[steps]) * population.KwPerUnit;

    public IEnumerable<double> LoadsKw() =>
        member.Years.SelectMany(year => energy[StepsOf(year)].ToArray()).Select(units => units * population.KwPerUnit);

    public Range StepsOf(int year) => population.StepsOf(population.Years[year].Whole);

    public double BaselineCost(EnergyPrices prices, int year) =>
        (prices.FixedPerYear * population.Years[year].Whole.Share) + (prices.PerKwh * EnergyKwh(StepsOf(year)));

    public Scenario ScenarioOf(SubscriptionKind kind, int year) =>
        ScenarioOf(kind, StepsOf(year), population.Years[year].Whole.Share, PeakKw(StepsOf(year)));

    /// <param name="peakKw">The annual peak, against which a cut's depth is measured.</param>
    public Scenario ScenarioOf(SubscriptionKind kind, Range steps, double share, double peakKw)
    {
        var counted = kind == SubscriptionKind.Static
            ? energy[steps]
            : Array.ConvertAll(radial.ActivatedIn(steps).ToArray(), step => energy.Span[step]);
        return new Scenario(counted, population.Step.TotalHours, EnergyKwh(steps), peakKw, member.CutLoad) { Share = share };
    }

    public Outlook OutlookOf(SubscriptionKind kind, IEnumerable<int> years) =>
        new([.. years.Select(year => (ScenarioOf(kind, year), population.Years[year].Probability))]);

    /// <summary>The expected cost at the level that is best over all of the home's years.</summary>
    public Cost Advise(Offer offer) => OutlookOf(offer.Kind, member.Years).Advise(member.Own(offer));

    /// <summary>The mean over the home's years, by their probabilities.</summary>
    public double Expected(Func<int, double> ofYear)
    {
        var total = member.Years.Sum(year => population.Years[year].Probability);
        return total > 0
            ? member.Years.Sum(year => population.Years[year].Probability * ofYear(year)) / total
            : member.Years.Average(ofYear);
    }
}
