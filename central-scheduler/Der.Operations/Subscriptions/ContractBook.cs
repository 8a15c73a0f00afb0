using Der.Tariffs;
using NodaTime;

namespace Der.Operations.Subscriptions;

/// <summary>Each home's contracts, past and coming, by the months of the zone's clock.</summary>
internal sealed class ContractBook(DateTimeZone timeZone)
{
    private readonly Dictionary<string, SortedList<YearMonth, Contract>> byHome = [];
    private readonly Dictionary<string, (string Text, Tariff Tariff)> tariffs = [];

    public IEnumerable<string> HomeIds => byHome.Keys;

    public YearMonth MonthOf(DateTimeOffset time) => Instant.FromDateTimeOffset(time).InZone(timeZone).Date.ToYearMonth();

    public DateTimeOffset StartOf(YearMonth month) => timeZone.AtStartOfDay(month.OnDayOfMonth(1)).ToInstant().ToDateTimeOffset();

    /// <summary>Oldest first.</summary>
    public IEnumerable<Contract> Of(string homeId) => byHome.GetValueOrDefault(homeId)?.Values ?? [];

    public Contract? InForce(string homeId, YearMonth month) =>
        Of(homeId).LastOrDefault(contract => contract.Terms.From <= month);

    /// <exception cref="Input.InputException">The text is no tariff.</exception>
    public Tariff Parse(string text) =>
        tariffs.TryGetValue(text, out var known) ? known.Tariff : TariffFile.Parse(text, "tariff", timeZone);

    /// <summary>Replaces the home's terms from the same month. Homes with one tariff share one copy of it.</summary>
    public void Put(ContractTerms terms)
    {
        tariffs.TryAdd(terms.Tariff, (terms.Tariff, Parse(terms.Tariff)));
        var (text, tariff) = tariffs[terms.Tariff];
        byHome.TryAdd(terms.Home, []);
        byHome[terms.Home][terms.From] = new Contract(terms with { Tariff = text }, tariff);
    }
}
