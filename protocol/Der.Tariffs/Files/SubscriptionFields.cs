using Der.Input.Documents;

namespace Der.Tariffs;

internal static class SubscriptionFields
{
    public static SubscriptionTerms Read(Fields fields, decimal energyPerKwh)
    {
        var kind = fields.Choice<SubscriptionKind>("kind");
        var hasExcess = kind is SubscriptionKind.Static or SubscriptionKind.Financial;
        var excess = hasExcess ? fields.Price("excessPerKwh") : fields.OptionalPrice("excessPerKwh");
        if (hasExcess && fields.IsSound("excessPerKwh") && excess <= energyPerKwh)
        {
            fields.Report("excessPerKwh", $"must be above the energy price of {energyPerKwh}, which it replaces");
        }
        else if (!hasExcess && kind is not null && excess is not null)
        {
            fields.Report("excessPerKwh", "applies only to the kinds static and financial");
        }

        var usual = new ChangeRule();
        return new SubscriptionTerms
        {
            Kind = kind ?? default,
            PerKwYear = fields.Price("perKwYear"),
            ExcessPerKwh = excess,
            Levels = ReadLevels(fields),
            Changes = new ChangeRule(
                fields.OptionalWholeNumber("monthsBeforeRaising", 0, 120) ?? usual.MonthsBeforeRaising,
                fields.OptionalWholeNumber("monthsBeforeLowering", 0, 120) ?? usual.MonthsBeforeLowering),
            OffPeak = fields.OptionalSection("offPeak") is { } offPeak
                ? new OffPeakTerms([.. offPeak.List("when").Select(when => when.AsObject().Times())], offPeak.Price("perKwYear"))
                : null,
        };
    }

    private static LevelRules ReadLevels(Fields fields)
    {
        var listed = fields.OptionalList("levelsKw", AmountFields.MaxItems);
        var levels = new LevelRules
        {
            StepKw = fields.OptionalKw("stepKw") is > 0 and var step ? step : null,
            ListKw = [.. listed.Select(level => level.AsNumber(AmountFields.Kw)).Order()],
            MinimumKw = fields.OptionalKw("minimumKw") ?? 0,
            MaximumKw = fields.OptionalKw("maximumKw"),
        };
        if (levels is { StepKw: not null, ListKw.Count: > 0 })
        {
            fields.Report("stepKw", "cannot be combined with levelsKw");
        }
        else if (fields.IsSound("stepKw", "levelsKw", "minimumKw", "maximumKw") && !levels.OffersAny)
        {
            fields.Report("no level lies between minimumKw and maximumKw");
        }

        return levels;
    }
}
