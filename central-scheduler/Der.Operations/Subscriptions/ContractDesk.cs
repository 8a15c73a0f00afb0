using Der.Input;
using Der.Input.Documents;
using Der.Operations.Register;
using Der.Protocol;
using Der.Tariffs;
using NodaTime;
using Bounds = Der.Protocol.Bounds;

namespace Der.Operations.Subscriptions;

/// <summary>Checks changes to contracts against their tariffs' rules, and works out the terms that follow from them.</summary>
internal sealed class ContractDesk(DeviceRegister register, ContractBook book)
{
    private const int FurthestMonths = 24;
    private const decimal MaxPayment = 1_000_000;
    private const double HoursPerYear = 8760;
    private const int MaxSuggestions = 20;

    /// <returns>Only the terms that differ from those in the book, so that a repeated import changes nothing.</returns>
    /// <exception cref="RefusedException">With every objection.</exception>
    public List<ContractTerms> Draft(ContractChanges changes, DateTimeOffset now)
    {
        var (thisMonth, tariff) = (book.MonthOf(now), ReadTariff(changes));
        var month = changes.From ?? thisMonth;
        if (month < thisMonth.PlusMonths(-FurthestMonths) || month > thisMonth.PlusMonths(FurthestMonths))
        {
            throw new RefusedException(RefusalKind.Invalid, $"a contract must begin within {FurthestMonths} months of now");
        }

        var (drafts, objections, seen) = (new List<ContractTerms>(), new List<Objection>(), new HashSet<string>());
        foreach (var (index, change) in changes.Homes.Index())
        {
            var present = book.InForce(change.Home, month);
            List<string> faults = [.. FindFaults(change, isRepeated: !seen.Add(change.Home), objections.Count < MaxSuggestions)];
            if (faults.Count == 0 && (tariff ?? present?.Tariff) is { } prices)
            {
                var wanted = Apply(change, changes, present?.Terms ?? new ContractTerms(change.Home, month, ""), prices, month);
                var later = book.Of(change.Home).Where(contract => contract.Terms.From > month);
                Contract[] coming = [wanted, .. later.Select(next => next with { Terms = WithChoices(next.Terms, change) })];
                faults.AddRange(FindFaultsInLevel(change, wanted));
                if (faults.Count == 0 && string.IsNullOrWhiteSpace(changes.Reason)
                    && FindBrokenRule(coming, thisMonth) is { } broken)
                {
                    faults.Add(broken);
                }

                drafts.AddRange(coming.Select(contract => contract.Terms).Where(IsNews));
            }
            else if (faults.Count == 0)
            {
                faults.Add($"home {change.Home} has no tariff yet, so one must be given");
            }

            objections.AddRange(faults.Select(fault => new Objection(fault, index)));
        }

        return objections.Count == 0 ? drafts : throw new RefusedException(RefusalKind.Invalid, objections);
    }

    private static Contract Apply(
        ContractChange change, ContractChanges changes, ContractTerms present, Tariff tariff, YearMonth month) => new(
        WithChoices(present, change) with
        {
            From = month,
            Tariff = changes.Tariff ?? present.Tariff,
            LevelKw = tariff.Subscription is null ? null : change.LevelKw ?? present.LevelKw,
            OffPeakKw = tariff.Subscription?.OffPeak is null ? null : change.OffPeakKw ?? present.OffPeakKw,
            Reason = changes.Reason,
        },
        tariff);

    // These also reach terms that were agreed for later months: a home must not lose its protection when those begin.
    private static ContractTerms WithChoices(ContractTerms terms, ContractChange change) => terms with
    {
        Protected = change.Protected ?? terms.Protected,
        PaymentPerHour = change.PaymentPerHour ?? terms.PaymentPerHour,
        PaymentPerOutage = change.PaymentPerOutage ?? terms.PaymentPerOutage,
        CapHours = change.CapHours ?? terms.CapHours,
    };

    private static IEnumerable<string> FindFaultsInLevel(ContractChange change, Contract wanted)
    {
        var (offer, name) = (wanted.Tariff.Subscription, Wording.Quote(wanted.Tariff.Name));
        string?[] faults =
        [
            offer is null && change.LevelKw is not null ? $"the tariff {name} has no subscription, so it takes no level" : null,
            offer is not null && wanted.Terms.LevelKw is null ? $"the tariff {name} needs a level" : null,
            offer?.OffPeak is null && change.OffPeakKw is not null ? $"the tariff {name} has no off-peak level" : null,
            wanted.Terms.LevelKw is { } levelKw ? offer?.Levels.FindFault(levelKw) : null,
            wanted.Terms.OffPeakKw is { } offPeakKw ? offer?.Levels.FindFault(offPeakKw) : null,
        ];
        return faults.OfType<string>();
    }

    private bool IsNews(ContractTerms terms) =>
        book.InForce(terms.Home, terms.From)?.Terms is not { } known
            || known with { From = terms.From, Reason = terms.Reason } != terms;

    private IEnumerable<string> FindFaults(ContractChange change, bool isRepeated, bool maySuggest)
    {
        var isKnown = register.Homes.ContainsKey(change.Home);
        var suggestion = isKnown || !maySuggest ? "" : Wording.Suggest(change.Home, register.Homes.Keys);
        (bool IsBroken, string Cause)[] rules =
        [
            (!isKnown, $"the zone has no home {Wording.Quote(change.Home)}{suggestion}"),
            (isKnown && isRepeated, $"home {change.Home} is listed twice"),
            (!IsLevel(change.LevelKw) || !IsLevel(change.OffPeakKw), $"a level must be from 0 to {Bounds.MaxKw} kW"),
            (!IsPayment(change.PaymentPerHour) || !IsPayment(change.PaymentPerOutage),
                $"a payment must be from 0 to {MaxPayment}"),
            (change.CapHours is not (null or (>= 0 and <= HoursPerYear)), $"the cap must be from 0 to {HoursPerYear} hours"),
        ];
        return rules.Where(rule => rule.IsBroken).Select(rule => rule.Cause);

        static bool IsLevel(double? kw) => kw is null or (>= 0 and <= Bounds.MaxKw);

        static bool IsPayment(decimal? payment) => payment is null or (>= 0 and <= MaxPayment);
    }

    /// <param name="coming">The wanted contract, and those that are to follow it.</param>
    private string? FindBrokenRule(Contract[] coming, YearMonth thisMonth)
    {
        var (home, month) = (coming[0].Terms.Home, coming[0].Terms.From);
        if (!IsNews(coming[0].Terms))
        {
            return null;
        }

        if (month < thisMonth && book.Of(home).Any())
        {
            return $"changing home {home}'s contract for a past month needs a reason";
        }

        // Terms for a month that has not begun bind nobody yet.
        var lastBinding = month > thisMonth ? month.PlusMonths(-1) : month;
        var history = book.Of(home).Where(contract => contract.Terms.From <= lastBinding).ToList();
        foreach (var contract in coming)
        {
            if (EarliestChange(history, contract) is { } earliest && earliest > contract.Terms.From)
            {
                return $"home {home} must keep {history[^1].Terms.LevelKw} kW until {earliest:yyyy-MM}, "
                    + $"and cannot have {contract.Terms.LevelKw ?? 0} kW from {contract.Terms.From:yyyy-MM}; "
                    + "a reason, such as a move, waives that";
            }

            history.Add(contract);
        }

        return null;
    }

    private static YearMonth? EarliestChange(List<Contract> history, Contract wanted)
    {
        if (history is not [.., { Tariff.Subscription.Changes: var rule } present])
        {
            return null;
        }

        var level = present.LevelFrom(default);
        var since = Enumerable.Reverse(history).TakeWhile(past => past.LevelFrom(default) == level).Last().Terms.From;
        var held = level with { From = new DateTimeOffset(since.Year, since.Month, 1, 0, 0, 0, TimeSpan.Zero) };
        var earliest = rule.EarliestChange(held, wanted.LevelFrom(default));
        return new YearMonth(earliest.Year, earliest.Month);
    }

    private Tariff? ReadTariff(ContractChanges changes)
    {
        if (changes.Tariff?.Length > Bounds.MaxTariffLength || changes.Reason?.Length > Bounds.MaxReasonLength)
        {
            throw new RefusedException(RefusalKind.Invalid,
                $"a tariff may have {Bounds.MaxTariffLength} characters, and a reason {Bounds.MaxReasonLength}");
        }

        try
        {
            var tariff = changes.Tariff is null ? null : book.Parse(changes.Tariff);
            return tariff is null || tariff.Window.Ticks % Reading.Period.Ticks == 0
                ? tariff
                : throw new RefusedException(RefusalKind.Invalid,
                    "homes are metered every five minutes, so the tariff's window must be a multiple of that");
        }
        catch (InputException mistakes)
        {
            throw new RefusedException(
                RefusalKind.Invalid, [.. mistakes.Errors.Select(error => new Objection(error.ToString()))]);
        }
    }
}
